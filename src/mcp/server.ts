import { once } from 'node:events';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { callTool } from '../client/call-tool';
import type { HubClient } from '../client/hub-client';
import { shellClient } from '../client/shell-client';
import { MCP_SERVER } from '../protocol/names';
import { operations } from '../protocol/operations';
import { paneTools } from '../tools/pane-tools';
import { teamTools, type Tool } from '../tools/team-tools';
import { inputOf } from '../tools/input';
import { thisBuild } from '../protocol/version';
import { withProgress, type Progress } from './progress';

interface McpOptions {
  panes: boolean;
  session: string | undefined;
}

/** Serves the tools on stdin and stdout, until the client closes them. */
export async function serveMcp(options: McpOptions): Promise<void> {
  const server = mcpServer(options, () => shellClient('tool'));
  await server.connect(new StdioServerTransport());
  await once(process.stdin, 'end');
  await server.close();
}

/** Each call of a tool gets a client of its own. */
export function mcpServer({ panes, session }: McpOptions, newClient: () => HubClient): McpServer {
  const server = new McpServer({ name: MCP_SERVER, version: thisBuild().version });
  for (const tool of panes ? [...teamTools, ...paneTools] : teamTools) {
    const description = `${operations[tool.operation].description}.`;
    const declaration = { description, inputSchema: inputOf(tool), annotations: hintsFor(tool) };
    server.registerTool(tool.name, declaration, async (input, { signal, sendNotification, _meta }) => {
      const progressToken = _meta?.progressToken;
      const send = (report: Progress) => {
        // Progress goes only to a client that asked for it, and one that has gone needs none.
        if (progressToken === undefined) return;
        sendNotification({ method: 'notifications/progress', params: { progressToken, ...report } }).catch(() => {});
      };
      const { isError, text, value } = await withProgress(send, (onObstacle) =>
        callTool(newClient(), tool, { session, ...input }, signal, onObstacle),
      );
      return { isError, content: [{ type: 'text', text }], structuredContent: value };
    });
  }
  return server;
}

const hintsFor = ({ effect }: Tool) => ({
  readOnlyHint: effect === 'reads',
  destructiveHint: effect === 'destroys' || effect === 'runs',
  openWorldHint: effect === 'runs',
});

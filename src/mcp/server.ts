import { once } from 'node:events';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { shellClient } from '../client/shell-client';
import { messageOf } from '../protocol/errors';
import { operations, type Input, type OperationName } from '../protocol/operations';
import { MCP_SERVER } from '../protocol/names';
import { paneTools, teamTools, type Tool } from '../protocol/tools';
import { thisBuild } from '../protocol/version';
import { hintsFor, inputOf } from './declaration';
import { failure, resultOf } from './result';

export interface McpOptions {
  panes: boolean;
  session: string | undefined;
}

/** Serves the tools on stdin and stdout, until the client closes them. */
export async function serveMcp({ panes, session }: McpOptions): Promise<void> {
  const server = new McpServer({ name: MCP_SERVER, version: thisBuild().version });
  for (const tool of panes ? [...teamTools, ...paneTools] : teamTools) {
    const description = `${operations[tool.operation].description}.`;
    server.registerTool(
      tool.name,
      { description, inputSchema: inputOf(tool), annotations: hintsFor(tool) },
      (input, { signal }) => call(tool, { session, ...input }, signal),
    );
  }
  await server.connect(new StdioServerTransport());
  await once(process.stdin, 'end');
  await server.close();
}

// A connection for each call: closing it tells the hub that nobody waits any more, so a late reply is typed instead.
async function call(tool: Tool, input: Record<string, unknown>, cancelled: AbortSignal) {
  const hub = shellClient();
  cancelled.addEventListener('abort', () => hub.close());
  try {
    return resultOf(tool, input, await hub.call(tool.operation, input as Input<OperationName>));
  } catch (error) {
    return failure(messageOf(error));
  } finally {
    hub.close();
  }
}

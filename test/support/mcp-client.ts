import path from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished } from 'vitest';
import { root, tools } from './tools';

/** The SDK's own client, on `rz mcp`. */
export function connectToMcp(box, { args = [], env = {} } = {}) {
  const server = { command: tools.node, args: [path.join(root, 'dist/rz.js'), 'mcp', ...args], cwd: box.project };
  return mcpClientOn(new StdioClientTransport({ ...server, env: { ...box.env, ...env } }));
}

export async function mcpClientOn(transport) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(transport);
  onTestFinished(() => client.close());
  const succeeded = new Set();
  const attempt = (name, input = {}, options) => client.callTool({ name, arguments: input }, undefined, options);
  return {
    offered: (await client.listTools()).tools,
    succeeded,
    attempt,
    async call(name, input) {
      const { isError, content, structuredContent } = await attempt(name, input);
      expect(isError, `${name}: ${content[0].text}`).toBeFalsy();
      succeeded.add(name);
      return structuredContent.items ?? structuredContent;
    },
    async refusal(name, input) {
      const { isError, content } = await attempt(name, input);
      expect(isError, `${name}: ${content[0].text}`).toBe(true);
      return content[0].text;
    },
  };
}

import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js';
import { mcpServer } from '../../../src/mcp/server';
import { mcpClientOn } from '../mcp-client';

/** The SDK's own client, on the server of `rz mcp`, as this agent's. */
export async function connectToMcp(hub, agent) {
  const [clientSide, serverSide] = InMemoryTransport.createLinkedPair();
  await mcpServer({ panes: false }, () => hub.client({ kind: 'tool', ...hub.as(agent) })).connect(serverSide);
  return mcpClientOn(clientSide);
}

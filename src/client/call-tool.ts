import { messageOf } from '../protocol/errors';
import type { Tool } from '../tools/team-tools';
import { resultOf, type ToolResult } from '../tools/result';
import type { HubClient } from './hub-client';

/** `hub` is for this call alone: closing it tells the hub that nobody waits any more, so a late reply is not swallowed. */
export async function callTool(
  hub: HubClient,
  tool: Tool,
  input: Record<string, unknown>,
  cancelled: AbortSignal,
  onObstacle?: (text: string) => void,
): Promise<ToolResult> {
  cancelled.addEventListener('abort', () => hub.close());
  try {
    return resultOf(tool, input, await hub.call(tool.operation, input, onObstacle));
  } catch (error) {
    return { isError: true, text: messageOf(error) };
  } finally {
    hub.close();
  }
}

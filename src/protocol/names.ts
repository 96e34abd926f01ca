/** The person's address in `from` and `to`. */
export const PERSON = 'user';

/** The sender of what the hub itself has to say. */
export const HUB = 'rz';

/** The sender of what a model that is no agent of ours sends with a tool. */
export const ASSISTANT = 'assistant';

/** The name under which agents that we start get the MCP server. */
export const MCP_SERVER = 'rz';

export const paneName = (id: number): string => `terminal_${id}`;

/** Reads `3` or `terminal_3`. */
export function parsePaneName(target: string): number | undefined {
  const digits = /^(?:terminal_)?(\d+)$/.exec(target)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** Chosen by the sender, so that a request repeated after a lost connection names the same message. */
export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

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
  // An id is no secret, and loading Node's crypto would add a tenth to the time of a send.
  return Math.floor(Math.random() * 2 ** 48)
    .toString(16)
    .padStart(12, '0');
}

/** Who sent or gets a message, by something that outlasts names and pane numbers. */
export type Party = 'person' | 'hub' | `agent:${string}` | `pane:${string}:${number}`;

export const agentParty = (id: string): Party => `agent:${id}`;

export const paneParty = (instance: string, pane: number): Party => `pane:${instance}:${pane}`;

export const agentIdOf = (party: Party): string | undefined =>
  party.startsWith('agent:') ? party.slice(6) : undefined;

export function paneOf(party: Party): { instance: string; pane: number } | undefined {
  const [kind, instance = '', pane] = party.split(':');
  return kind === 'pane' ? { instance, pane: Number(pane) } : undefined;
}

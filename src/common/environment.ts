import type { Environment } from './paths';

/** These say "you are in this pane". Passed on, they nest sessions and lend one agent's identity to another. */
export const paneVariables = ['ZELLIJ', 'ZELLIJ_SESSION_NAME', 'ZELLIJ_PANE_ID', 'RZ_AGENT_ID'] as const;

// The editor's private plumbing, which would turn `code` in a pane into Node or point it at a closed window.
const editorVariable = /^(ELECTRON_|VSCODE_)/;

/** An environment fit to hand to Zellij, a pane or the hub. */
export function detachedEnvironment(env: Environment): Record<string, string> {
  const kept: Record<string, string> = {};
  for (const [name, value] of Object.entries(env)) {
    if (value !== undefined && !editorVariable.test(name) && !paneVariables.some((other) => other === name)) {
      kept[name] = value;
    }
  }
  return kept;
}

export function joinSearchPaths(...lists: (string | undefined)[]): string {
  return [...new Set(lists.flatMap((list) => list?.split(':') ?? []).filter(Boolean))].join(':');
}

/** What the person can press in an agent's pane from the editor. `mode` is the agent's own mode switch. */
export const keys = ['escape', 'up', 'down', 'left', 'right', 'enter', 'mode'] as const;

export type Key = (typeof keys)[number];

export const placements = ['tab', 'stack', 'column'] as const;

/** Where a new agent's pane goes. */
export type Placement = (typeof placements)[number];

const activeStates = ['starting', 'working', 'checking', 'reviewing', 'merging'] as const;
const setbacks = ['failed', 'blocked', 'skipped', 'cancelled'] as const;
const liveStates = ['running', 'paused', 'awaiting-approval'] as const;

export const taskStates = ['proposed', 'waiting', ...activeStates, 'done', ...setbacks] as const;
export const runStates = [...liveStates, 'completed', 'failed', 'cancelled', 'killed'] as const;

export type TaskState = (typeof taskStates)[number];
export type RunState = (typeof runStates)[number];

export const isActive = ({ state }: { state: TaskState }): boolean => activeStates.some((one) => one === state);

/** It has ended without success. */
export const hasSetback = ({ state }: { state: TaskState }): boolean => setbacks.some((one) => one === state);

export const hasEnded = (task: { state: TaskState }): boolean => task.state === 'done' || hasSetback(task);

export const isLive = ({ state }: { state: RunState }): boolean => liveStates.some((one) => one === state);

export const cleanups = ['keep', 'remove-unchanged', 'remove'] as const;

export type Cleanup = (typeof cleanups)[number];

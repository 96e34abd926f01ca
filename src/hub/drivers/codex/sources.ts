import path from 'node:path';

export const SERVER = 'app-server';
export const ROLLOUT = 'rollout';

export const sources = {
  [SERVER]: 'Status comes from hooks and the screen, dialogs are answered by keys, and every message is typed.',
  [ROLLOUT]:
    'A Codex that was started by hand gives no replies, and without the app server a failed request has no known cause.',
};

/** Codex makes this a link to a short path in a private folder of its own. */
export const socketIn = (folder: string): string => path.join(folder, 'codex.sock');

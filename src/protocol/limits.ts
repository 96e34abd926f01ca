export const limits = {
  messageBytes: 1024 * 1024,
  queuedMessages: 1000,
  nameLength: 64,
  labelLength: 200,
  timers: 1000,
  signals: 1000,
  workspaceFileBytes: 4 * 1024 * 1024,
  waitSeconds: 7 * 24 * 60 * 60,
} as const;

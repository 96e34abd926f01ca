export const limits = {
  messageBytes: 1024 * 1024,
  queuedMessages: 1000,
  nameLength: 64,
  waitSeconds: 7 * 24 * 60 * 60,
} as const;

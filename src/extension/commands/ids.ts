/** Every command of the extension. A test holds the manifest to this list. */
export const commandNames = [
  'newSession',
  'newAgent',
  'sendMessage',
  'sendSelection',
  'openChat',
  'attachTerminal',
  'openMessageLog',
  'goToNextAgent',
  'interruptAgent',
  'stopAgent',
  'resumeAgent',
  'restartAgent',
  'closeAgent',
  'explainAgent',
  'resumeSession',
  'adoptConversation',
  'cancelMessages',
  'retryMessages',
  'installRz',
  'enableBridge',
  'disableBridge',
  'openConfig',
  'refresh',
  'showLog',
] as const;

export type CommandName = (typeof commandNames)[number];

export const commandId = (name: CommandName): string => `zellijAgents.${name}`;

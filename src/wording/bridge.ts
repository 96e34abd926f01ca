/** What the person agrees to, by Zellij's names. src/bridge asks for the same. */
export const bridgePermissions = [
  { name: 'WriteToStdin', purpose: 'type messages into panes' },
  { name: 'ReadApplicationState', purpose: 'see which program a pane is running' },
  { name: 'ReadCliPipes', purpose: 'talk to the hub, and answer "zellij pipe --name rz"' },
  { name: 'RunActionsAsUser', purpose: "read a pane's screen with its styles; it runs no other action" },
] as const;

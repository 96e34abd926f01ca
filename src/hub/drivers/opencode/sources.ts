export const TUI_PLUGIN = 'tui-plugin';
export const RAW_CLIENT = 'raw-client';
export const DATABASE = 'database';

export const sources = {
  [TUI_PLUGIN]:
    "Messages can only be typed, so a conversation's first one waits while the pane is too small for OpenCode's first screen. A change of model or conversation is seen only with the next prompt.",
  [RAW_CLIENT]:
    'The reason for a denial goes as a new prompt. Without the TUI plugin too, a question can be answered only in the pane.',
  [DATABASE]: 'An agent that runs without our plugin, such as one that was started by hand, gives no replies.',
};

// The source of our plugin, which OpenCode runs with no build step.
import approvals from './plugin/approvals.ts?raw';
import conversation from './plugin/conversation.ts?raw';
import dialogs from './plugin/dialogs.ts?raw';
import hub from './plugin/hub.ts?raw';
import shown from './plugin/interface.ts?raw';
import owner from './plugin/owner.ts?raw';
import requests from './plugin/requests.ts?raw';
import resume from './plugin/resume.ts?raw';
import server from './plugin/server.ts?raw';
import turns from './plugin/turns.ts?raw';
import viewChannel from './plugin/view-channel.ts?raw';

export const pluginFiles = {
  approvals,
  conversation,
  dialogs,
  hub,
  interface: shown,
  owner,
  requests,
  resume,
  server,
  turns,
  'view-channel': viewChannel,
};

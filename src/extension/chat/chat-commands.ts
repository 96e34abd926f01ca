import * as vscode from 'vscode';
import type { Messenger } from '../agents/messenger';
import { nextNeedy } from '../attention/needy';
import type { Picker } from '../commands/pick';
import type { Command } from '../commands/register';
import { runMacro } from '../macros/macros';
import type { Team } from '../team';
import { TREE_VIEW } from '../tree/progress';
import type { Chats } from './chats';

const SHOWN_MS = 3000;

export function chatCommands(team: Team, picker: Picker, chats: Chats, messenger: Messenger) {
  let lastVisited: string | null | undefined;
  return {
    openChat: async (chosen) => chats.open(await picker.subject(chosen, 'Open Chat')),
    openChatTab: async (chosen) =>
      chats.openAsTab(chosen[0] ?? chats.current ?? (await picker.subject([], 'Open Chat in Editor'))),
    goToAgent: async () => chats.open(await picker.member([], { title: 'Go to Agent', alwaysAsk: true })),
    goToNextAgent: async () => {
      await team.ready();
      const next = nextNeedy(team.agents, lastVisited);
      lastVisited = next?.row.id;
      if (next) return chats.open(next);
      vscode.window.setStatusBarMessage('No agent needs you', SHOWN_MS);
      return void (await vscode.commands.executeCommand(`${TREE_VIEW}.focus`));
    },
    // A key binding can give the macro's label.
    runMacro: async (chosen, [label]) => {
      const to = await picker.member(chosen, { title: 'Run Macro', recent: chats.current?.row?.id ?? undefined });
      const verdict = await runMacro(team, to, typeof label === 'string' ? label : undefined);
      if (verdict) messenger.tell(to, verdict);
    },
  } satisfies Record<string, Command>;
}

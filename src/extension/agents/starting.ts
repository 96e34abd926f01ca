import path from 'node:path';
import { split } from 'shlex';
import * as vscode from 'vscode';
import { messageOf, RzError } from '../../protocol/errors';
import type { Input } from '../../protocol/operations';
import type { Chats } from '../chat/chats';
import type { Picker } from '../commands/pick';
import { orDismiss, withoutLinks, requireTrust } from '../commands/register';
import { workspaceFolder, type Subject, type Team } from '../team';
import { TREE_VIEW } from '../tree/agents-tree';

type Spawn = Pick<Input<'agent.spawn'>, 'command' | 'bootstrap' | 'conversation_id'>;

export const withProgress = <T>(work: Promise<T>): Thenable<T> =>
  vscode.window.withProgress({ location: { viewId: TREE_VIEW } }, () => work);

/** The questions that lead to a new session or agent. */
export class Starting {
  constructor(
    private readonly team: Team,
    private readonly picker: Picker,
    private readonly chat: Chats,
  ) {}

  async newSession(): Promise<void> {
    requireTrust();
    await this.picker.requireZellij();
    const cwd = await pickFolder();
    const taken = this.team.sessions.filter(({ live }) => live).map(({ name }) => name);
    const name = await askName('New Session', sessionNameFor(cwd), taken);
    await withProgress(this.team.hub.call('session.create', { name, cwd }));
  }

  newAgent(chosen: Subject[]): Promise<void> {
    return this.start(chosen, 'New Agent', async (cwd) => {
      const backend = await this.pickBackend('New Agent', cwd, true);
      // A program that is no agent CLI would only be puzzled by instructions typed into it.
      return backend ? { command: [backend] } : { command: await askCommand(), bootstrap: false };
    });
  }

  adoptConversation(chosen: Subject[]): Promise<void> {
    return this.start(chosen, 'Adopt Conversation', async (cwd) => {
      const backend = orDismiss(await this.pickBackend('Adopt Conversation', cwd, false));
      const id = await vscode.window.showInputBox({
        title: 'Adopt Conversation',
        prompt: "The conversation's id, as the agent CLI shows it",
        ignoreFocusOut: true,
      });
      return { command: [backend], conversation_id: orDismiss(id).trim() };
    });
  }

  private async start(chosen: Subject[], title: string, askWhat: (cwd: string) => Promise<Spawn>): Promise<void> {
    requireTrust();
    const session = await this.picker.session(chosen, `${title}: Session`, ({ live }) => live);
    const cwd = await pickFolder();
    const what = await askWhat(cwd);
    const taken = session?.rows.flatMap((row) => row.name ?? []) ?? [];
    const name = await askName(`${title}: Name`, path.basename(what.command[0] ?? 'agent'), taken);

    const { hub } = this.team;
    const sessionId =
      session?.id ?? (await withProgress(hub.call('session.create', { name: sessionNameFor(cwd), cwd }))).id;
    const agent = await withProgress(hub.call('agent.spawn', { session: sessionId, cwd, name, ...what }));
    this.chat.turnTo({ session: sessionId, agent: agent.id ?? undefined });
    if (agent.warnings.length > 0) void vscode.window.showWarningMessage(withoutLinks(agent.warnings.join(' ')));
    if (agent.status === 'exited' && agent.exit_status !== 0) {
      throw new RzError(
        'refused',
        `${name} exited at once with status ${agent.exit_status}: attach a terminal to see why.`,
      );
    }
  }

  /** Undefined for "Other Program". */
  private async pickBackend(title: string, cwd: string, offerOther: boolean): Promise<string | undefined> {
    const { backends } = await this.team.hub.call('backend.list', { cwd });
    const items = backends
      .sort((a, b) => Number(b.installed) - Number(a.installed))
      .map(({ id, name, command, installed }) => ({
        id,
        label: name,
        description: installed ? command.join(' ') : 'not installed',
      }));
    const other = offerOther ? [{ id: undefined, label: 'Other Program...', description: 'any command' }] : [];
    return orDismiss(
      await vscode.window.showQuickPick([...items, ...other], { title, placeHolder: 'Which kind of agent?' }),
    ).id;
  }
}

async function pickFolder(): Promise<string> {
  if ((vscode.workspace.workspaceFolders?.length ?? 0) <= 1) return workspaceFolder();
  return orDismiss(await vscode.window.showWorkspaceFolderPick({ placeHolder: 'Which folder should it work in?' })).uri
    .fsPath;
}

// Short, because the name is part of a socket's path.
const sessionNameFor = (folder: string): string =>
  path
    .basename(folder)
    .replace(/^[-.]+/, '')
    .slice(0, 24) || 'agents';

async function askName(title: string, wanted: string, taken: string[]): Promise<string> {
  let value = wanted;
  for (let number = 2; taken.includes(value); number++) value = `${wanted}-${number}`;
  const validateInput = (name: string) => {
    if (name.trim() === '') return 'Enter a name.';
    return taken.includes(name.trim()) ? 'That name is taken: choose another.' : undefined;
  };
  return orDismiss(
    await vscode.window.showInputBox({ title, prompt: 'Name', value, validateInput, ignoreFocusOut: true }),
  ).trim();
}

async function askCommand(): Promise<string[]> {
  const validateInput = (line: string) => {
    try {
      return split(line).length > 0 ? undefined : 'Enter a command.';
    } catch (error) {
      return messageOf(error);
    }
  };
  const options = {
    title: 'New Agent: Command',
    placeHolder: 'aider --model sonnet',
    validateInput,
    ignoreFocusOut: true,
  };
  return split(orDismiss(await vscode.window.showInputBox(options)));
}

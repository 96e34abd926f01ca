import path from 'node:path';
import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Input } from '../../protocol/operations';
import type { Placement } from '../../protocol/placement';
import type { Chats } from '../chat/chats';
import { askCommand, askName, askWorkspaceFolder, freeName } from '../commands/ask';
import type { Picker } from '../commands/pick';
import { orDismiss, withoutLinks, requireTrust } from '../commands/register';
import { sessionNameFor } from '../sessions/session-commands';
import { workspaceFolder, type Subject, type Team } from '../team';
import { withProgress } from '../tree/agents-tree';

type Spawn = Pick<Input<'agent.spawn'>, 'command' | 'bootstrap' | 'conversation_id'>;

/** The questions that lead to a new agent. */
export class Starting {
  constructor(
    private readonly team: Team,
    private readonly picker: Picker,
    private readonly chat: Chats,
  ) {}

  /** Two demo agents that have already talked, so that there is something to see. */
  async demoTeam(): Promise<string> {
    requireTrust();
    await this.picker.requireZellij();
    const [{ hub }, cwd] = [this.team, workspaceFolder()];
    const name = freeName(
      'demo',
      (await hub.call('session.list', {})).map((session) => session.name),
    );
    const { id: session } = await withProgress(hub.call('session.create', { name, cwd }));
    const spawn = (name: string) => hub.call('agent.spawn', { session, cwd, name, command: ['demo'] });
    await withProgress(spawn('coder').then(() => spawn('reviewer')));
    await hub.call('message.send', { session, target: 'coder', text: 'ask reviewer Is the basket ready to ship?' });
    await hub.call('message.send', { session, target: 'coder', text: 'Get my permission to run the tests.' });
    return session;
  }

  newAgent(chosen: Subject[]): Promise<void> {
    return this.start(chosen, 'New Agent', async (cwd) => {
      const backend = await this.pickBackend('New Agent', cwd, true);
      // A program that is no agent CLI would only be puzzled by instructions typed into it.
      return backend ? { command: [backend] } : { command: await askCommand('New Agent: Command'), bootstrap: false };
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
    const cwd = await askWorkspaceFolder();
    const what = await askWhat(cwd);
    const taken = session?.rows.flatMap((row) => row.name ?? []) ?? [];
    const name = await askName(`${title}: Name`, path.basename(what.command[0] ?? 'agent'), taken);

    const { hub } = this.team;
    const sessionId =
      session?.id ?? (await withProgress(hub.call('session.create', { name: sessionNameFor(cwd), cwd }))).id;
    const agent = await withProgress(
      hub.call('agent.spawn', { session: sessionId, cwd, name, placement: placement(), ...what }),
    );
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

/** Undefined leaves it to config.yaml. */
const placement = () =>
  vscode.workspace.getConfiguration('zellijAgents').get<Placement | null>('placement') ?? undefined;

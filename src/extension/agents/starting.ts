import path from 'node:path';
import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Session } from '../../protocol/model';
import type { Placement } from '../../protocol/placement';
import type { WorktreeView } from '../../protocol/worktrees';
import type { Chats } from '../chat/chats';
import { askName, askText, askWorkspaceFolder, freeName, offer } from '../commands/ask';
import type { ProgressCalls } from '../commands/progress-calls';
import type { Picker } from '../commands/pick';
import { requireTrust } from '../commands/register';
import { sessionNameFor } from '../sessions/session-commands';
import { workspaceFolder, type Subject, type Team } from '../team';
import { withTreeProgress } from '../tree/progress';
import { AgentQuestions, type Spawn } from './questions';

/** Starts agents from the editor, and a session for them where there is none. */
export class Starting {
  constructor(
    private readonly team: Team,
    private readonly picker: Picker,
    private readonly chats: Chats,
    private readonly progressCalls: ProgressCalls,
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
    const { id: session } = await withTreeProgress(hub.call('session.create', { name, cwd }));
    const spawn = (name: string) => hub.call('agent.spawn', { session, cwd, name, command: ['demo'] });
    await withTreeProgress(spawn('coder').then(() => spawn('reviewer')));
    await hub.call('message.send', { session, target: 'coder', text: 'ask reviewer Is the basket ready to ship?' });
    await hub.call('message.send', { session, target: 'coder', text: 'Get my permission to run the tests.' });
    return session;
  }

  newAgent(chosen: Subject[]): Promise<void> {
    return this.start(chosen, 'New Agent', (questions) => questions.anything());
  }

  newWorktreeAgent(chosen: Subject[]): Promise<void> {
    return this.start(chosen, 'New Agent in Worktree', (questions) => questions.inWorktree());
  }

  adoptConversation(chosen: Subject[]): Promise<void> {
    const title = 'Adopt Conversation';
    const prompt = "The conversation's id, as the agent CLI shows it";
    return this.start(chosen, title, async (questions) => ({
      ...(await questions.backend()),
      conversation_id: (await askText({ title, prompt })).trim(),
    }));
  }

  /** In the person's checkout, from where it can read every worktree. */
  async reviewer({ root, session_id }: WorktreeView): Promise<{ session: string; agent: string }> {
    const home = this.team.sessions.find(({ id, live }) => live && id === session_id);
    const session = home ?? (await this.picker.session([], 'New Reviewer: Session', ({ live }) => live));
    return this.spawn(session, root, await new AgentQuestions(this.team, 'New Reviewer', root).inRole('reviewer'));
  }

  async sessionFor(chosen: Subject[], title: string, cwd: string): Promise<string> {
    return this.orNewSession(await this.picker.session(chosen, `${title}: Session`, ({ live }) => live), cwd);
  }

  private async orNewSession(known: Session | undefined, cwd: string): Promise<string> {
    if (known) return known.id;
    return (await withTreeProgress(this.team.hub.call('session.create', { name: sessionNameFor(cwd), cwd }))).id;
  }

  private async start(
    chosen: Subject[],
    title: string,
    askWhat: (questions: AgentQuestions) => Promise<Spawn>,
  ): Promise<void> {
    requireTrust();
    const session = await this.picker.session(chosen, `${title}: Session`, ({ live }) => live);
    const cwd = await askWorkspaceFolder();
    const what = await askWhat(new AgentQuestions(this.team, title, cwd));
    const kept = what.worktree ? this.team.worktrees.filter(({ state }) => state !== 'removed') : [];
    const taken = [...(session?.rows ?? []), ...kept].flatMap(({ name }) => name ?? []);
    const usual = what.role ?? path.basename(what.command?.[0] ?? 'agent');
    const name = what.feature === undefined ? await askName(`${title}: Name`, usual, taken) : undefined;
    await this.spawn(session, cwd, { ...what, name });
  }

  private async spawn(known: Session | undefined, cwd: string, what: Spawn & { name?: string }) {
    const { hub } = this.team;
    const session = await this.orNewSession(known, cwd);
    const request = { session, cwd, placement: placement(), ...what };
    const agent = await (what.worktree || what.feature
      ? this.progressCalls.run('Making a worktree, and starting its agent', 'agent.spawn', request)
      : withTreeProgress(hub.call('agent.spawn', request)));
    const address = { session, agent: agent.id ?? '' };
    this.chats.turnTo(address);
    if (agent.warnings.length > 0) void offer('warning', agent.warnings.join(' '));
    if (agent.status === 'exited' && agent.exit_status !== 0)
      throw new RzError(
        'refused',
        `${agent.title} exited at once with status ${agent.exit_status}: attach a terminal to see why.`,
      );
    return address;
  }
}

/** Undefined leaves it to config.yaml. */
const placement = () =>
  vscode.workspace.getConfiguration('zellijAgents').get<Placement | null>('placement') ?? undefined;

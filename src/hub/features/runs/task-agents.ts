import { detachedEnvironment } from '../../../common/environment';
import { RzError } from '../../../protocol/errors';
import { newId } from '../../../protocol/names';
import type { Caller } from '../../../protocol/operations';
import { viaOf, type Via } from '../../agents/instructions';
import type { Interrupter } from '../../agents/interrupter';
import { takesPromptAsArgument } from '../../agents/launch-plan';
import type { Lifecycle } from '../../agents/lifecycle';
import type { SpawnPlanner } from '../../agents/spawn-planner';
import type { Spawner } from '../../agents/spawner';
import type { Clock } from '../../base/clock';
import type { CommandContext } from '../../base/command-context';
import type { Log } from '../../base/log';
import type { Agent } from '../../base/store/agents';
import { agentParty } from '../../base/store/party';
import type { Run, Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import type { ZellijAccess } from '../../base/zellij-access';
import type { Outbox } from '../../delivery/outbox';
import { toLines } from '../../drivers/screen/lines';
import { contactOf } from '../../roster/directory';
import type { Roster } from '../../roster/roster';
import type { SessionStarter } from '../../roster/session-starter';
import type { Observer } from '../../state/observer';
import type { TokenCounter } from '../activity/token-counter';
import type { Step } from './step';

const KEPT_SCREEN_LINES = 40;

interface Parts {
  roster: Roster;
  starter: SessionStarter;
  observer: Observer;
  spawnPlanner: SpawnPlanner;
  spawner: Spawner;
  lifecycle: Lifecycle;
  interrupter: Interrupter;
  outbox: Outbox;
  tokenCounter: TokenCounter;
}

export interface TaskAgentSpec {
  seat: 'agent_id' | 'reviewer_id';
  command: string[];
  role: string | undefined;
  cwd: string;
  prompt: (via: Via) => string;
}

/** Starts, instructs and closes the agents of runs, on behalf of whoever started each run. */
export class TaskAgents {
  private readonly environments = new WeakMap<Run, Caller['env']>();

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly parts: Parts,
  ) {}

  lendEnvironment(run: Run, env: Caller['env']): void {
    this.environments.set(run, env);
  }

  contextFor(run: Run, signal: AbortSignal): CommandContext {
    return { env: { ...this.callerFor(run).env, RZ_RUN: run.id }, clock: this.clock, signal, show: () => {} };
  }

  /** Started again if it has ended. */
  async sessionFor(run: Run): Promise<string> {
    const { starter } = this.parts;
    const { id } = await (run.session_name === undefined
      ? starter.revive(run.session_id ?? '', run.cwd, this.callerFor(run))
      : starter.named(run.session_name, run.cwd, this.callerFor(run)));
    if (id !== run.session_id) this.store.runs.change(run, run, { session_id: id });
    return id;
  }

  /** Takes on the agent that an earlier hub started, if there is one. Gives the prompt, unless the agent has it already. */
  async start(step: Step, { seat, command, role, cwd, prompt }: TaskAgentSpec): Promise<string | undefined> {
    const { run, task, context } = step;
    const { agents, worktrees, runs } = this.store;
    const { observer, spawnPlanner, spawner } = this.parts;
    const backend = spawnPlanner.backendFor(command, cwd);
    const text = prompt(viaOf(backend));
    const isArgument = takesPromptAsArgument(backend);
    const known = agents.get(task[seat]);
    const live = known && this.parts.roster.live(known.session_id);
    // Its pane may have opened as that hub ended, and is found by a listing.
    if (live) await this.parts.roster.refreshPanes(live);
    const status = known && (await observer.look(agentParty(known.id))).status;
    // A task whose agent has exited has been started, and must not be again. A review may be.
    const isThere = status && status !== 'stopped' && !(status === 'exited' && seat === 'reviewer_id');
    if (isThere) return isArgument ? undefined : text;
    await this.close(known?.id);

    const [id, session] = [newId(), await this.sessionFor(run)];
    const worktree = seat === 'agent_id' ? worktrees.get(task.worktree_id) : undefined;
    step.save({ [seat]: id, staff: [...task.staff, id] }, () => {
      if (worktree) worktrees.save(worktree, { agent_id: id, session_id: session });
      if (isArgument) runs.log(run, task, 'prompt', text);
    });
    const name = task.id.replace(/^(?=\d+$)/, 'task-');
    await spawner.spawn(
      {
        ...{ session, command, role, cwd, worktree: false, bootstrap: true, wait_seconds: 0 },
        prompt: isArgument ? text : undefined,
        placement: run.kind === 'delegate' ? 'column' : undefined,
      },
      this.callerFor(run),
      context,
      {
        ...{ id, task: { run: run.id, id: task.id }, worktree_id: worktree?.id },
        usualName: seat === 'agent_id' ? name : `${name}-review`,
      },
    );
    return isArgument ? undefined : text;
  }

  /** The message and the fact that it was sent are stored together. */
  say({ run, task, save }: Step, agent: Agent, text: string): void {
    const id = newId();
    save({ to_say: undefined, told_id: id }, () => {
      // What an agent asked for must not pass for the person's word.
      this.parts.outbox.tell(agent, text, { id, form: run.starter_id === undefined ? 'plain' : 'envelope' });
      this.store.runs.log(run, task, 'prompt', text);
    });
  }

  /** One that cannot be interrupted is left as it is, for the person. */
  async interrupt({ agent_id, reviewer_id }: Task): Promise<void> {
    const { agents } = this.store;
    for (const agent of [agent_id, reviewer_id].flatMap((id) => agents.get(id) ?? [])) {
      try {
        for (const { id, sender } of this.store.messages.pendingFor(agentParty(agent.id), 'waiting'))
          if (sender === 'hub') this.parts.outbox.cancel(id);
        await this.parts.interrupter.interrupt(agent);
      } catch (error) {
        if (!(error instanceof RzError)) this.log.error(`interrupt ${agent.name}`, error);
      }
    }
  }

  async close(id: string | undefined): Promise<void> {
    const agent = this.store.agents.get(id);
    if (!agent) return;
    await this.parts.tokenCounter.catchUp(agent);
    await this.parts.lifecycle.close(contactOf(agent));
  }

  /** For when its pane is closed, and nobody has seen why it failed. */
  async keepScreen(run: Run, task: Task): Promise<void> {
    const address =
      task.agent_id === undefined ? undefined : this.parts.roster.paneAddressOf(agentParty(task.agent_id));
    const screen =
      address &&
      (await this.zellij
        .require()
        .route.readScreen(address)
        .catch(() => undefined));
    const lines = toLines(screen ?? '').flatMap(({ text }) => text.trimEnd() || []);
    if (lines.length > 0) this.store.runs.log(run, task, 'screen', lines.slice(-KEPT_SCREEN_LINES).join('\n'));
  }

  private callerFor(run: Run): Caller {
    const env = { ...detachedEnvironment(process.env), ...(this.environments.get(run) ?? run.env) };
    return { kind: 'cli', cwd: run.cwd, env };
  }
}

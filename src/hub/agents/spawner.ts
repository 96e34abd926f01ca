import { rm } from 'node:fs/promises';
import type { Paths } from '../../common/paths';
import { RzError } from '../../protocol/errors';
import type { Caller, Request, Verdict } from '../../protocol/operations';
import { agentFiles } from '../base/agent-files';
import type { CommandContext } from '../base/command-context';
import type { Settings } from '../base/settings';
import type { Agent } from '../base/store/agents';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import { checkText, type Outbox } from '../delivery/outbox';
import type { Directory } from '../roster/directory';
import type { LiveSession, Roster } from '../roster/roster';
import { takesNoMessages } from '../roster/shells-and-editors';
import type { AgentStates } from '../state/agent-states';
import { takesPromptAsArgument } from './launch-plan';
import type { Launcher } from './launcher';
import type { Assignment, SpawnPlan, SpawnPlanner } from './spawn-planner';

type Order = Request<'agent.spawn'>;

export interface Isolation {
  /** Moves the agent into a new worktree, and gives the step that makes that last. */
  isolate(
    plan: SpawnPlan,
    branch: string,
    order: Order,
    context: CommandContext,
    undo: (() => unknown)[],
  ): Promise<() => void>;
}

/** Starts new agents. One that cannot start leaves nothing behind. */
export class Spawner {
  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly directory: Directory,
    private readonly spawnPlanner: SpawnPlanner,
    private readonly launcher: Launcher,
    private readonly states: AgentStates,
    private readonly isolation: Isolation,
    private readonly outbox: Outbox,
  ) {}

  async spawn(
    order: Order,
    caller: Caller,
    context: CommandContext,
    assignment?: Assignment,
  ): Promise<{ agent: Agent; prompt?: Verdict; warnings: string[] }> {
    if (order.prompt !== undefined) checkText(order.prompt);
    const parent = await this.directory.identify(caller);
    const session = this.directory.liveSession(order.session, caller);
    const plan = this.spawnPlanner.describe(order, caller, session.id, assignment);
    const { agent, backend, warnings } = plan;
    agent.parent_id = parent.agent?.id;
    agent.placement = order.placement ?? parent.agent?.placement ?? this.settings.for(agent.cwd).placement;
    const from = this.roster.addressOf(parent.party);
    const promptArgument = takesPromptAsArgument(backend) ? order.prompt : undefined;

    const undo: (() => unknown)[] = [];
    try {
      let keep = () => {};
      if (plan.branch !== undefined) {
        // A missing program is better found before a set-up that takes minutes.
        this.prepare(plan, caller, promptArgument);
        keep = await this.isolation.isolate(plan, plan.branch, order, context, undo);
      }
      // Nothing is awaited from here until the agent is stored, so two requests cannot take one name.
      this.spawnPlanner.checkPlaceFor(agent);
      keep();
      this.prepare(plan, caller, promptArgument);
      await this.roster.bindings.rearrange(agent, () =>
        this.open(agent, session, order, from?.session === session ? from.pane : undefined),
      );
    } catch (error) {
      if (!agent.pane) await this.abandon(agent, undo);
      throw error;
    }

    // A program with no way to take instructions gets them as its first message.
    const instructions =
      backend.driver || agent.expects_cli || takesNoMessages(agent.command)
        ? undefined
        : this.launcher.instructions(agent);
    if (instructions) this.outbox.tell(agent, instructions);
    const text = promptArgument === undefined ? order.prompt : undefined;
    const prompt =
      text === undefined
        ? undefined
        : await this.outbox.accept({ session: session.id, target: agent.id, text }, caller);
    await this.launcher.awaitStarted(agent, order.wait_seconds);
    return { agent, warnings, prompt: prompt && (await this.outbox.currentVerdict(prompt)) };
  }

  /** A backend that the config failed to define looks like a missing program, so the config's problem is told too. */
  private prepare({ agent, warnings }: SpawnPlan, caller: Caller, prompt: string | undefined): void {
    try {
      this.launcher.prepare(agent, caller.env, prompt);
    } catch (cause) {
      if (!(cause instanceof RzError && cause.code === 'missing-program') || warnings.length === 0) throw cause;
      throw new RzError('missing-program', `${cause.message} Note that ${warnings.join(' ')}`, { cause });
    }
  }

  private async open(
    agent: Agent,
    session: LiveSession,
    { conversation_id, color }: Order,
    startedFrom: number | undefined,
  ): Promise<void> {
    const { store, zellij } = this;
    store.agents.add(agent);
    if (conversation_id !== undefined) this.states.note(agent, { type: 'conversation', id: conversation_id });
    const pane = await this.launcher.open(agent, session, startedFrom);
    if (color) await zellij.require().layout.colorPane({ session: session.name, pane }, { bg: color });
  }

  private async abandon(agent: Agent, undo: (() => unknown)[]): Promise<void> {
    const { store, paths } = this;
    if (store.agents.get(agent.id)) store.agents.update(agent, { life: 'closed' });
    const { folder, longMessages } = agentFiles(paths, agent.id);
    for (const own of [folder, longMessages]) await rm(own, { recursive: true, force: true });
    for (const step of undo) await step();
  }
}

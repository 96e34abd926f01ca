import { textOf } from '../../../protocol/wire';
import type { Clock } from '../../base/clock';
import type { Agent } from '../../base/store/agents';
import { agentParty } from '../../base/store/party';
import type { Store } from '../../base/store/store';
import type { Rows } from '../../state/rows';
import type { Step } from './step';
import type { TaskAgents } from './task-agents';

// Time for a turn's last hook to arrive, and for a restart to bring the agent back.
const SETTLE_MS = { idle: 1500, gone: 3000 };

type Situation = { is: 'idle'; agent: Agent } | { is: 'gone' | 'unreachable'; why: string };

/** Passes on what a task's agent is to be told, and notices when that agent will do no more by itself. */
export class TaskAgentWatcher {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly rows: Rows,
    private readonly taskAgents: TaskAgents,
  ) {}

  /** `answer` may end the wait sooner. */
  async watch<T>(step: Step, agentId: string | undefined, answer?: () => T | undefined) {
    let last: { is: Situation['is'] | undefined; since: number } = { is: undefined, since: 0 };
    return step.until((): Situation | { is: 'answered'; answer: T } | undefined => {
      const answered = answer?.();
      if (answered !== undefined) return { is: 'answered', answer: answered };
      const now = this.look(step, this.store.agents.get(agentId));
      if (now?.is !== last.is) last = { is: now?.is, since: this.clock.now() };
      return now && (now.is === 'unreachable' || this.clock.now() - last.since >= SETTLE_MS[now.is]) ? now : undefined;
    });
  }

  /** An agent may go on writing after it has said that it is done. Gives the text that its turn ended with. */
  async turnEnd({ task, until }: Step): Promise<string | undefined> {
    const { agents, messages } = this.store;
    const agent = agents.get(task.agent_id);
    if (!agent) return undefined;
    const isBusy = () => ['working', 'needs-input'].includes(this.rows.statusOf(agent));
    await until(() => (isBusy() ? undefined : true));
    const [last] = messages.history(agent.session_id, agentParty(agent.id), { last: 1 });
    return last?.source === 'turn' && last.kind.kind === 'chat' ? textOf(last.kind) : undefined;
  }

  private look(step: Step, agent: Agent | undefined): Situation | undefined {
    const { messages, timers } = this.store;
    const { run, task } = step;
    if (!agent) return { is: 'gone', why: 'was closed' };
    const [status, party] = [this.rows.statusOf(agent), agentParty(agent.id)];
    if (status === 'stopped') return { is: 'gone', why: 'was stopped' };
    if (status === 'exited')
      return { is: 'gone', why: `exited with status ${this.rows.ofAgent(agent).exit_status ?? 'unknown'}` };
    if (run.state === 'paused') return undefined;
    if (task.to_say !== undefined) return void this.taskAgents.say(step, agent, task.to_say);

    const told = messages.get(task.told_id);
    if (told?.state === 'failed' || told?.state === 'cancelled' || (told?.state === 'unconfirmed' && status === 'idle'))
      return { is: 'unreachable', why: `may not have its instructions (message ${told.id} is ${told.state})` };
    const hasMoreToDo = () => messages.countPending(party) > 0 || timers.all().some(({ owner }) => owner === party);
    return status === 'idle' && !hasMoreToDo() && !this.awaitsRun(agent) ? { is: 'idle', agent } : undefined;
  }

  /** It is told when that run ends. */
  private awaitsRun({ id }: Agent): boolean {
    return this.store.runs.open().some(({ starter_id }) => starter_id === id);
  }
}

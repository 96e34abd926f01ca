import { count, oneLine } from '../../../common/text';
import { isLive } from '../../../protocol/run-states';
import { chat } from '../../../protocol/wire';
import { between } from '../../base/store/message-record';
import type { Run, Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import type { Outbox } from '../../delivery/outbox';
import { theHub } from '../../delivery/outcomes';
import { person } from '../../roster/directory';
import type { Notices } from '../attention/notices';
import { CANCELLED } from './controls';
import { describeSetback } from './graph';
import { paragraphs, shortened } from './prompts';

const NOTICE_LENGTH = 400;

/** Tells the person what in a run needs them, and whoever started it how it ended. */
export class RunNotifier {
  private readonly waiters = new Map<AbortSignal, Set<string>>();

  constructor(
    private readonly store: Store,
    private readonly outbox: Outbox,
    private readonly notices: Notices,
  ) {}

  /** Until `gone`, that client will see for itself how the run ends. */
  noteWaiter({ id }: Run, gone: AbortSignal): void {
    if (gone.aborted) return;
    if (!this.waiters.has(gone)) gone.addEventListener('abort', () => this.waiters.delete(gone));
    this.waiters.set(gone, (this.waiters.get(gone) ?? new Set<string>()).add(id));
  }

  taskMoved(run: Run, task: Task): void {
    if ((task.state !== 'blocked' && task.state !== 'failed') || task.entrant_of !== undefined) return;
    const { moves } = task;
    // If the run ends with it, that is the news.
    const isNews = () => task.moves === moves && (isLive(run) || this.isAwaited(run) || run.starter_id !== undefined);
    this.tellPerson(run, task, `In ${run.name}, ${describeSetback(task)}`, 'problems', isNews);
  }

  runMoved(run: Run): void {
    const { moves, name, id } = run;
    const isNews = () => run.moves === moves;
    if (run.state === 'awaiting-approval') {
      const tasks = count(run.tasks.filter(({ state }) => state === 'proposed').length, 'task');
      return this.tellPerson(run, undefined, `The planner proposes ${tasks} for "${name}".`, 'needsInput', isNews);
    }
    if (isLive(run) || this.isAwaited(run)) return;
    const ending = `${run.state === 'completed' ? 'has completed' : run.state === 'failed' ? 'failed' : `was ${run.state}`}. ${run.reason ?? ''}`;
    const starter = this.store.agents.get(run.starter_id);
    if (starter) {
      const result = run.kind === 'delegate' && run.tasks[0] && this.store.runs.resultOf(run, run.tasks[0]);
      this.outbox.tell(
        starter,
        paragraphs(`Your run ${id} (${name}) ${ending}`.trim(), result && shortened(result, run)),
      );
    } else if (run.reason !== CANCELLED) {
      this.tellPerson(
        run,
        undefined,
        `${name} ${ending}`.trim(),
        run.state === 'completed' ? 'replies' : 'problems',
        isNews,
      );
    }
  }

  private isAwaited({ id }: Run): boolean {
    return [...this.waiters.values()].some((ids) => ids.has(id));
  }

  /** In the session's log too, for when no window is open. */
  private tellPerson(
    run: Run,
    task: Task | undefined,
    text: string,
    kind: 'needsInput' | 'replies' | 'problems',
    isNews: () => boolean,
  ): void {
    const { agents } = this.store;
    const { id, session_id } = run;
    if (session_id !== undefined)
      this.outbox.post({
        ...between(theHub, person),
        session_id,
        kind: chat(`${text} See "rz runs show ${id}".`),
        unread: 0,
      });
    this.notices.announce(`run ${id} ${task?.id ?? ''}`, {
      ...{ kind, sessionId: session_id ?? '', agent: agents.get(task?.agent_id), about: { run: id } },
      text: () => (isNews() ? oneLine(text, NOTICE_LENGTH) : undefined),
    });
  }
}

import { codeBlock, oneLine, someOf } from '../../../common/text';
import { taskId } from '../../../config/plan';
import { describeIssues, RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import type { Request } from '../../../protocol/operations';
import { isLive } from '../../../protocol/run-states';
import { newTask, type Run, type Task, type TaskSpec } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import { checkText } from '../../delivery/outbox';
import type { Notes } from '../notes/notes';
import type { BackendChooser } from './backend-chooser';
import { requireTask, taskIn } from './graph';
import { paragraphs, shortened } from './prompts';

const RESULT_IN_NOTE = 2000;
const NOTE_LENGTH = limits.noteBytes / 4 - 100;

type Goal = NonNullable<Run['goal']>;

const proposedIn = (run: Run): Task[] => run.tasks.filter(({ state }) => state === 'proposed');

/** Turns a goal into waves of tasks, each proposed by a planner. */
export class Goals {
  constructor(
    private readonly store: Store,
    private readonly backendChooser: BackendChooser,
    private readonly notes: Notes,
  ) {}

  firstTasks(run: Run, goal: Goal): Task[] {
    const research = `Find out what a planner must know to reach this goal. The work itself comes later.\n\n${goal.text}`;
    return [
      this.duty(run, 'research-1', 'researcher', research, []),
      this.duty(run, 'plan-1', 'planner', planPrompt(goal), ['research-1']),
    ];
  }

  /** For a run with nothing under way. True if it is not over. */
  carryOn(run: Run): boolean {
    const { runs } = this.store;
    const { goal } = run;
    const planner = taskIn(run, `plan-${goal?.wave}`);
    if (!goal || planner?.state !== 'done') return false;
    if (proposedIn(run).length > 0) {
      if (run.state !== 'running') return true;
      if (goal.is_autonomous) this.approve(run, { drop: [] });
      else runs.moveRun(run, 'awaiting-approval');
      return true;
    }
    const wave = run.tasks.filter((task) => task.wave === goal.wave);
    if (!goal.is_autonomous || wave.length === 0 || goal.wave >= goal.max_waves) return false;

    const next = { ...goal, wave: goal.wave + 1 };
    const note = this.handOverNote(run, goal, [planner, ...wave]);
    const task = this.duty(run, `plan-${next.wave}`, 'planner', planPrompt(next, note), []);
    runs.change(run, run, { goal: next, tasks: [...run.tasks, task] }, () =>
      this.notes.add(run.cwd, { author: planner.id, run: run.id, tags: ['hand-over'], text: note }),
    );
    return true;
  }

  /** `isAgents`: a planner may do this unasked, so it cannot name a command or a flag. */
  propose(run: Run, request: Request<'task.add'>, isAgents: boolean): Task {
    const { id, prompt, depends_on, check } = request;
    if (!run.goal || !isLive(run))
      throw new RzError('refused', `Tasks can be added only to a goal that is under way, which ${run.id} is not.`);
    if (isAgents && (check !== undefined || /\s/.test(request.backend ?? '')))
      throw new RzError(
        'refused',
        'Only the person can give a task a check, or flags for its backend: leave them out.',
      );
    const issues = taskId.safeParse(id).error?.issues;
    if (issues) throw new RzError('usage', describeIssues(issues.map((issue) => ({ ...issue, path: ['id'] }))));
    if (/^plan-\d+$/i.test(id) || run.tasks.some((task) => task.id.toLowerCase() === id.toLowerCase()))
      throw new RzError('name-taken', `The id "${id}" is taken: choose another.`);
    if (run.tasks.length >= limits.tasks) throw new RzError('limit', `A run can have ${limits.tasks} tasks.`);
    checkText(prompt);
    for (const needed of depends_on) requireTask(run, needed);

    const spec: TaskSpec = {
      ...this.backendChooser.specFor(run, {
        id,
        prompt,
        depends_on,
        check,
        role: request.role,
        backend: request.backend,
        review: request.review,
      }),
      place: run.repository ? 'own' : 'here',
      wave: run.goal.wave,
    };
    const isPlanning = taskIn(run, `plan-${run.goal.wave}`)?.state !== 'done' || proposedIn(run).length > 0;
    const task = newTask(spec, isPlanning || isAgents ? 'proposed' : 'waiting');
    this.store.runs.change(run, run, { tasks: [...run.tasks, task] });
    return task;
  }

  approve(run: Run, { drop, expected }: Omit<Request<'run.approve'>, 'run'>): void {
    const { store } = this;
    const proposed = proposedIn(run);
    if (expected && expected.join() !== proposed.map(({ id }) => id).join())
      throw new RzError('refused', 'The proposed tasks have just changed: look at them again.');
    for (const id of drop)
      if (!proposed.includes(requireTask(run, id)))
        throw new RzError('usage', `${id} is not among the proposed tasks.`);
    const kept = proposed.filter(({ id }) => !drop.includes(id));
    const orphans = kept.filter(({ depends_on }) => depends_on.some((id) => drop.includes(id))).map(({ id }) => id);
    if (orphans.length > 0) throw new RzError('usage', `What you drop is needed by ${someOf(orphans)}: drop that too.`);
    store.transaction(() => {
      store.runs.change(run, run, { tasks: run.tasks.filter(({ id }) => !drop.includes(id)) });
      for (const task of kept) store.runs.moveTask(run, task, 'waiting');
      if (run.state === 'awaiting-approval') store.runs.moveRun(run, 'running');
    });
  }

  private duty(run: Run, id: string, role: string, prompt: string, depends_on: string[]): Task {
    const spec = this.backendChooser.specFor(run, { id, role, prompt, depends_on });
    return newTask({ ...spec, place: run.repository ? 'run' : 'here', proposes: true });
  }

  private handOverNote(run: Run, goal: Goal, tasks: Task[]): string {
    const lines = tasks.map((task) => {
      const said = task.state === 'done' ? this.store.runs.resultOf(run, task) : task.reason;
      return `- ${task.id} (${task.state}): ${oneLine(said ?? '', RESULT_IN_NOTE)}`;
    });
    return shortened([`Wave ${goal.wave} of "${oneLine(goal.text, 200)}":`, ...lines].join('\n'), run, NOTE_LENGTH);
  }
}

const planPrompt = ({ text, wave, max_waves, is_autonomous }: Goal, note?: string): string =>
  paragraphs(
    note === undefined
      ? 'Propose the tasks that reach this goal.'
      : 'Propose the tasks that this goal still needs, if any.',
    text,
    note !== undefined && `The hand-over note of the last wave:\n${codeBlock(note)}`,
    is_autonomous &&
      `This is wave ${wave} of at most ${max_waves}. Your result goes to the next planner: say what you have left for later.`,
  );

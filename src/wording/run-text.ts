// Runs and jobs in words, for the command line and the editor.
import { describeDuration } from '../common/durations';
import type { JobView } from '../protocol/jobs';
import { isLive, type RunState, type TaskState } from '../protocol/run-states';
import type { ContestView, RunView, TaskView } from '../protocol/runs';
import { count } from '../common/text';

type Span = { started_at: number | null; ended_at: number | null };

export const describeSpan = ({ started_at, ended_at }: Span): string =>
  started_at === null ? '' : describeDuration(((ended_at ?? Date.now()) - started_at) / 1000);

/** Entrants are part of their task. */
export function describeProgress({ tasks }: RunView): string {
  const own = tasks.filter(({ entrant_of }) => entrant_of === null);
  return `${own.filter(({ state }) => state === 'done').length} of ${own.length} done`;
}

export function describeContest({ attempts, best }: ContestView): string {
  const score = attempts.find(({ number }) => number === best)?.score;
  return `${count(attempts.length, 'attempt')}${score === undefined ? '' : `, best ${score}`}`;
}

export function describeTask({ state, round, contest }: TaskView): string {
  return [state, round > 1 && `round ${round}`, contest && describeContest(contest)].filter(Boolean).join(' · ');
}

/** Such as "Mon 2027-03-29 09:00 GMT+2". With no zone, in the reader's own. */
export function describeTime(time: number | string, timeZone?: string): string {
  const digits = { year: 'numeric', month: '2-digit', day: '2-digit', hour: '2-digit', minute: '2-digit' } as const;
  const zone = timeZone === undefined ? {} : ({ timeZone, timeZoneName: 'shortOffset' } as const);
  const format = new Intl.DateTimeFormat('en', { ...digits, ...zone, weekday: 'short', hourCycle: 'h23' });
  const part = Object.fromEntries(format.formatToParts(new Date(time)).map(({ type, value }) => [type, value]));
  return `${part.weekday} ${part.year}-${part.month}-${part.day} ${part.hour}:${part.minute} ${part.timeZoneName ?? ''}`.trim();
}

export function describeNext({ next_at, proposed_by, timezone }: JobView): string {
  if (next_at !== null) return `next ${describeTime(next_at, timezone)}`;
  return proposed_by === null ? 'paused' : `proposed by ${proposed_by}`;
}

export const awaitsDelivery = ({ state, deliver }: RunView): boolean =>
  state === 'completed' && deliver?.delivered === false;

export const canRetry = ({ state, entrant_of }: TaskView): boolean =>
  entrant_of === null && ['failed', 'blocked', 'cancelled'].includes(state);

export const canAccept = (task: TaskView): boolean => canRetry(task) && task.state !== 'cancelled';

export const canCancel = (run: RunView): boolean =>
  isLive(run) || (run.state === 'failed' && run.tasks.some(({ agent_id }) => agent_id !== null));

export const describeRun = (run: RunView): string =>
  `${awaitsDelivery(run) ? 'ready to deliver' : run.state.replace('-', ' ')} · ${describeProgress(run)}`;

const busy = { icon: 'sync', spins: true, color: 'charts.blue' } as const;
const passed = { icon: 'pass-filled', color: 'charts.green' };
const failed = { icon: 'error', color: 'list.errorForeground' };
const needsYou = { icon: 'bell-dot', color: 'list.warningForeground' };

/** `icon` is a codicon, and `color` a theme colour. */
export const stateLooks: Record<TaskState | RunState, { icon: string; spins?: true; color?: string }> = {
  proposed: { icon: 'lightbulb' },
  waiting: { icon: 'circle-large-outline' },
  starting: { icon: 'loading', spins: true },
  working: busy,
  checking: { icon: 'beaker', color: 'charts.blue' },
  reviewing: { icon: 'eye', color: 'charts.blue' },
  merging: { icon: 'git-merge', color: 'charts.blue' },
  done: passed,
  failed,
  blocked: needsYou,
  skipped: { icon: 'debug-step-over', color: 'disabledForeground' },
  cancelled: { icon: 'circle-slash', color: 'disabledForeground' },
  running: busy,
  paused: { icon: 'debug-pause' },
  'awaiting-approval': needsYou,
  completed: passed,
  killed: { icon: 'debug-stop', color: 'list.errorForeground' },
};

/** What the person agrees to when they enable a job. */
export const termsOf = (job: Partial<JobView>): string =>
  JSON.stringify([job.cron, job.timezone, job.repo, job.base, job.prompt, job.plan, job.backend, job.max_seconds]);

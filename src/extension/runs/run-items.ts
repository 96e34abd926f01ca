import * as vscode from 'vscode';
import type { JobTime, JobView } from '../../protocol/jobs';
import type { RunState, TaskState } from '../../protocol/run-states';
import {
  awaitsDelivery,
  canAccept,
  canCancel,
  canRetry,
  describeNext,
  describeRun,
  describeSpan,
  describeTask,
  describeTime,
  stateLooks,
} from '../../wording/run-text';
import type { RunView, TaskView } from '../../protocol/runs';
import { oneLine } from '../../common/text';
import { commandId } from '../commands/ids';
import { contextOf, iconOf, tooltipOf } from '../tree/item-parts';

/** A row of the Runs view: a run, one of its tasks, a job, or a time of a job whose run is not at hand. */
export interface RunNode {
  run?: RunView;
  task?: TaskView;
  job?: JobView;
  time?: JobTime;
}

const openOnClick: vscode.Command = { title: 'Open', command: commandId('openSelectedRun') };

export function itemFor({ run, task, job, time }: RunNode): vscode.TreeItem {
  const item = run
    ? task
      ? taskItem(run, task)
      : runItem(run, job)
    : job && (time ? timeItem(job, time) : jobItem(job));
  const label = [item?.label, item?.description].filter((part) => typeof part === 'string').join(', ');
  return { ...item, command: openOnClick, accessibilityInformation: { label } };
}

function stateIcon(state: RunState | TaskState): vscode.ThemeIcon {
  const { icon, spins, color } = stateLooks[state];
  return iconOf(spins ? `${icon}~spin` : icon, color);
}

const runItem = (run: RunView, job: JobView | undefined): vscode.TreeItem => ({
  id: `run/${run.id}`,
  label: job ? describeTime(run.started_at) : run.name,
  description: describeRun(run),
  iconPath: stateIcon(run.state),
  contextValue: contextOf({
    run: true,
    [run.state]: true,
    cancellable: canCancel(run),
    deliverable: awaitsDelivery(run),
    branched: run.branch,
  }),
  tooltip: tooltipOf([
    ['Run', `${run.name} (${run.id})`],
    ['Why', run.reason],
    ['Started', describeTime(run.started_at)],
    ['Took', run.ended_at === null ? undefined : describeSpan(run)],
    ['Branch', run.branch],
    ['Folder', run.cwd],
  ]),
});

const taskItem = (run: RunView, task: TaskView): vscode.TreeItem => ({
  id: `run/${run.id}/${task.id}`,
  label: task.id,
  description: [describeTask(task), task.reason ?? (task.contest ? '' : task.backend)].filter(Boolean).join(' · '),
  iconPath: stateIcon(task.state),
  contextValue: contextOf({
    task: true,
    retriable: canRetry(task),
    acceptable: canAccept(task),
    staffed: task.agent_id,
    branched: task.worktree_id,
  }),
  tooltip: tooltipOf([
    ['Task', task.title],
    ['Why', task.reason],
    ['Agent', task.agent],
    ['Role', task.role],
    ['Depends on', task.depends_on.join(', ')],
    ['Took', task.ended_at === null ? undefined : describeSpan(task)],
  ]),
});

const jobItem = (job: JobView): vscode.TreeItem => ({
  id: `job/${job.id}`,
  label: job.name,
  description: describeNext(job),
  iconPath: job.proposed_by === null ? iconOf(job.paused ? 'debug-pause' : 'calendar') : stateIcon('awaiting-approval'),
  contextValue: job.paused ? 'job off' : 'job on',
  tooltip: tooltipOf([
    ['Schedule', `${job.cron} in ${job.timezone}`],
    ['Prompt', job.prompt && oneLine(job.prompt, 300)],
    ['Plan', job.plan],
    ['Backend', job.backend],
    ['Repository', job.repo],
  ]),
});

const timeItem = (job: JobView, time: JobTime): vscode.TreeItem => ({
  id: `job/${job.id}/${time.run ?? time.started_at}`,
  label: describeTime(time.started_at),
  description: [time.state, time.reason].filter(Boolean).join(' · '),
  iconPath: stateIcon(time.state),
});

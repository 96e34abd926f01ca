import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { awaitsDelivery, canAccept, canCancel, canRetry } from '../../wording/run-text';
import type { RunView, TaskView } from '../../protocol/runs';
import { oneLine } from '../../common/text';
import { confirm, offer } from '../commands/ask';
import type { ProgressCalls } from '../commands/progress-calls';
import { execute, orDismiss, requireTrust, type Command } from '../commands/register';
import type { Dashboard } from '../dashboard/dashboard';
import { showChanges } from '../review/changes';
import type { Merging } from '../review/merging';
import type { Team } from '../team';
import { listOf } from '../tree/row-text';
import { nodeIn, RunPicker } from './pick-run';
import type { RunReports } from './reports';
import type { RunsTree } from './runs-tree';

interface Parts {
  team: Team;
  tree: RunsTree;
  reports: RunReports;
  dashboard: Dashboard;
  progressCalls: ProgressCalls;
  merging: Merging;
}

const NO_RUN = 'There has been no run: start one with "Run Plan..." or "Run a Goal...".';

/** The commands on a run, and on its tasks. */
export function runCommands({ team, tree, reports, dashboard, progressCalls, merging }: Parts) {
  const { hub } = team;
  const picker = new RunPicker(team);
  const inState = (args: unknown[], title: string, state: RunView['state']) =>
    picker.run(args, { title, fits: (run) => run.state === state, none: `No run is ${state.replace('-', ' ')}.` });
  const pickWork = async (args: unknown[], title: string) => {
    requireTrust('Git is not run');
    const run = await picker.run(args, { title, fits: ({ branch }) => branch !== null, none: 'No run has a branch.' });
    const work = team.worktrees.find(({ id }) => id === (nodeIn(args).task?.worktree_id ?? run.id));
    if (work) return work;
    throw new RzError('refused', `The worktree of ${run.name} has been removed.`);
  };

  return {
    async openSelectedRun() {
      const { run, task, job, time } = tree.selected ?? {};
      const member = team.agent(task?.agent_id);
      if (member) await execute('openChat', member);
      else if (run && task && !task.contest) await reports.open(run.id, task.id);
      else if (run) dashboard.openRun(run);
      else if (time?.run) await reports.open(time.run);
      else if (job && !time) await execute('editJob', { job });
    },
    showRun: async (_, args) => dashboard.openRun(await picker.run(args, { title: 'Show Run', none: NO_RUN })),
    openRunReport: async (_, args) =>
      reports.open((await picker.run(args, { title: 'Open Run Report', none: NO_RUN })).id, nodeIn(args).task?.id),
    pauseRun: async (_, args) => hub.call('run.pause', { run: (await inState(args, 'Pause Run', 'running')).id }),
    async resumeRun(_, args) {
      requireTrust();
      await hub.call('run.resume', { run: (await inState(args, 'Resume Run', 'paused')).id });
    },
    async cancelRun(_, args) {
      const { id, name, tasks } = await picker.run(args, {
        title: 'Cancel Run',
        fits: canCancel,
        none: 'No run is under way.',
      });
      const agents = tasks.flatMap(({ agent }) => agent ?? []);
      const detail = agents.length > 0 ? `This closes ${listOf(agents)}. Their work is kept.` : 'Its work is kept.';
      await confirm(`Cancel the run ${name}?`, detail, 'Cancel Run');
      await hub.call('run.cancel', { run: id });
    },
    async approveRun(_, args) {
      requireTrust();
      const { id } = await inState(args, 'Approve Tasks', 'awaiting-approval');
      const proposed = (await hub.call('run.show', { run: id })).tasks.filter(({ state }) => state === 'proposed');
      const items = proposed.map((task) => ({
        label: task.id,
        description: [task.backend, task.depends_on.length > 0 && `after ${task.depends_on.join(', ')}`]
          .filter(Boolean)
          .join(' · '),
        detail: oneLine(task.prompt, 300),
        picked: true,
      }));
      // The report behind the list has each prompt in full.
      await reports.open(id, proposed[0]?.id);
      const options = { title: 'Approve Tasks', canPickMany: true, ignoreFocusOut: true } as const;
      const kept = orDismiss(await vscode.window.showQuickPick(items, options));
      const drop = items.filter((item) => !kept.includes(item)).map(({ label }) => label);
      await hub.call('run.approve', { run: id, drop, expected: items.map(({ label }) => label) });
    },
    async deliverRun(_, args) {
      requireTrust();
      const none = 'No completed run has a deliver command to run.';
      const { id, name, deliver } = await picker.run(args, { title: 'Deliver Run', fits: awaitsDelivery, none });
      await confirm(`Deliver ${name}?`, `This runs: ${deliver?.command}`, 'Deliver');
      await progressCalls.run(`Delivering ${name}`, 'run.deliver', { run: id });
      await offer('information', `${name} is delivered.`);
    },
    reviewRun: async (_, args) => showChanges(team, await pickWork(args, "Review Run's Changes")),
    mergeRun: async (_, args) => merging.merge(await pickWork(args, 'Merge Run')),

    async watchTask(_, args) {
      const none = 'No task has an agent now.';
      const fits = ({ agent_id }: TaskView) => team.agent(agent_id) !== undefined;
      const member = team.agent((await picker.task(args, { title: 'Watch Task', fits, none })).task.agent_id);
      if (!member?.row.pane_id) throw new RzError('refused', `Its agent ${member ? 'is stopped' : 'has been closed'}.`);
      await execute('attachTerminal', member);
    },
    async retryTask(_, args) {
      requireTrust();
      const { run, task } = await picker.task(args, {
        title: 'Retry Task',
        fits: canRetry,
        none: 'No task has failed.',
      });
      if (task.agent !== null)
        await confirm(
          `Retry ${task.id}?`,
          `This closes ${task.agent}. Its work is saved, for "Restore Agent...".`,
          'Retry',
        );
      await hub.call('run.retry', { run: run.id, task: task.id });
    },
    async acceptTask(_, args) {
      requireTrust();
      const { run, task } = await picker.task(args, {
        title: 'Accept Task',
        fits: canAccept,
        none: 'No task has failed.',
      });
      await confirm(
        `Accept ${task.id} as it is?`,
        "Its work goes into the run's branch, with no check or review.",
        'Accept',
      );
      await hub.call('run.accept', { run: run.id, task: task.id });
    },
  } satisfies Record<string, Command>;
}

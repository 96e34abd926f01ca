import * as vscode from 'vscode';
import { describeDuration } from '../../common/durations';
import type { JobView } from '../../protocol/jobs';
import { termsOf } from '../../wording/run-text';
import { oneLine } from '../../common/text';
import { confirm } from '../commands/ask';
import { requireTrust, type Command } from '../commands/register';
import type { Dashboard } from '../dashboard/dashboard';
import type { Team } from '../team';
import { JobForm } from './job-form';
import { RunPicker } from './pick-run';

const none = 'There is no such job: add one with "New Job...".';

export function jobCommands(team: Team, extensionUri: vscode.Uri, dashboard: Dashboard) {
  const { hub } = team;
  const picker = new RunPicker(team);
  const forms = new Map<string, JobForm>();
  const pickTrusted = (...question: Parameters<RunPicker['job']>) => {
    requireTrust();
    return picker.job(...question);
  };

  return {
    newJob(_, [plan]) {
      requireTrust();
      new JobForm(team, extensionUri, undefined, plan instanceof vscode.Uri ? plan.fsPath : undefined);
    },
    async editJob(_, args) {
      const job = await pickTrusted(args, { title: 'Edit Job', none });
      if (forms.has(job.id)) return forms.get(job.id)?.panel.reveal();
      const form = new JobForm(team, extensionUri, job);
      forms.set(job.id, form);
      form.panel.onDidDispose(() => forms.delete(job.id));
    },
    pauseJob: async (_, args) =>
      hub.call('job.pause', {
        job: (await picker.job(args, { title: 'Pause Job', fits: ({ paused }) => !paused, none })).id,
      }),
    async enableJob(_, args) {
      const job = await pickTrusted(args, { title: 'Enable Job', fits: ({ paused }) => paused, none });
      await confirmProposal(job, 'Enable');
      await hub.call('job.resume', { job: job.id, expected: termsOf(job) });
    },
    async runJob(_, args) {
      const job = await pickTrusted(args, { title: 'Run Job Now', none });
      await confirmProposal(job, 'Run');
      dashboard.openRun(await hub.call('job.run', { job: job.id, expected: termsOf(job) }));
    },
    async removeJob(_, args) {
      const { id, name } = await picker.job(args, { title: 'Remove Job', none });
      await confirm(`Remove the job ${name}?`, 'Its runs and their branches are kept.', 'Remove');
      await hub.call('job.remove', { job: id });
    },
  } satisfies Record<string, Command>;
}

async function confirmProposal(job: JobView, action: string): Promise<void> {
  if (job.proposed_by === null) return;
  const lines = [
    `Schedule: ${job.cron} in ${job.timezone}, for up to ${describeDuration(job.max_seconds)}`,
    `Repository: ${job.repo}`,
    `Backend: ${job.backend ?? 'the usual one'}`,
    job.plan === null ? `Prompt: ${oneLine(job.prompt ?? '', 1000)}` : `Plan: ${job.plan}`,
  ];
  await confirm(`${action} ${job.name}, which ${job.proposed_by} proposed?`, lines.join('\n'), action);
}

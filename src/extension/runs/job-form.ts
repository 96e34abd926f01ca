import * as vscode from 'vscode';
import { describeDuration, parseDuration } from '../../common/durations';
import { messageOf, RzError } from '../../protocol/errors';
import type { FromJobForm, JobFields, ToJobForm } from '../../pages/job-form';
import type { JobView } from '../../protocol/jobs';
import { describeNext, describeTime } from '../../wording/run-text';
import { offer } from '../commands/ask';
import { loadPage } from '../page';
import { workspaceFolder, type Team } from '../team';
import { findPlans } from './plan-files';

/** The editor's side of the form for a job. With no job, it adds one. */
export class JobForm {
  private readonly title: string;
  readonly panel: vscode.WebviewPanel;

  constructor(
    private readonly team: Team,
    extensionUri: vscode.Uri,
    private readonly job: JobView | undefined,
    private readonly plan?: string,
  ) {
    this.title = job ? `Job: ${job.name}` : 'New Job';
    this.panel = vscode.window.createWebviewPanel('zellijAgents.job', this.title, vscode.ViewColumn.Active);
    const { webview } = this.panel;
    webview.onDidReceiveMessage(async (raw: unknown) => {
      const { fromJobForm } = await import('../../pages/job-form');
      const answer = await this.answer(fromJobForm.parse(raw)).catch((error: unknown): ToJobForm => ({
        type: 'problem',
        problem: messageOf(error),
      }));
      if (answer) await webview.postMessage(answer);
    });
    loadPage(webview, extensionUri, 'Job');
  }

  private async answer(request: FromJobForm): Promise<ToJobForm | undefined> {
    const { hub } = this.team;
    if (request.type === 'ready') {
      const [{ backends }, plans] = await Promise.all([hub.call('backend.list', {}), findPlans()]);
      return {
        type: 'start',
        title: this.title,
        fields: await this.firstFields(),
        backends: backends.filter(({ installed }) => installed).map(({ id }) => id),
        plans: plans.map(({ fsPath }) => fsPath),
      };
    }
    if (request.type === 'preview') {
      const { cron, timezone: zone } = request;
      return hub.call('job.preview', { cron, timezone: zone.trim() }).then(
        ({ times, timezone }) => ({ ...request, times: times.map((time) => describeTime(time, timezone)) }),
        (error: unknown) => ({ ...request, times: [], problem: messageOf(error) }),
      );
    }
    if (request.type === 'save') await this.save(request.fields);
    return void this.panel.dispose();
  }

  private async firstFields(): Promise<JobFields> {
    const { job } = this;
    const [cron, plan] = [job?.cron ?? '0 9 * * 1-5', job?.plan ?? this.plan ?? ''];
    return {
      cron,
      plan,
      work: plan === '' ? 'prompt' : 'plan',
      name: job?.name ?? '',
      timezone: job?.timezone ?? (await this.team.hub.call('job.preview', { cron })).timezone,
      repo: job?.repo ?? workspaceFolder(),
      base: job?.base ?? '',
      prompt: job?.prompt ?? '',
      backend: job?.backend ?? '',
      duration: describeDuration(job?.max_seconds ?? 3600),
      cleanup: job?.cleanup ?? 'remove-unchanged',
    };
  }

  private async save({ work, prompt, plan, duration, ...fields }: JobFields): Promise<void> {
    const max_seconds = parseDuration(duration);
    if (max_seconds === undefined) throw new RzError('usage', 'Give the maximum duration as 30m or 2h, of up to 7d.');
    const settings = {
      ...fields,
      ...(work === 'plan' ? { plan: plan.trim() } : { prompt }),
      max_seconds,
      name: fields.name.trim(),
      timezone: fields.timezone.trim(),
      base: fields.base.trim(),
    };
    const { hub } = this.team;
    const job = await (this.job
      ? hub.call('job.edit', { ...settings, job: this.job.id })
      : hub.call('job.add', settings));
    void offer('information', `Saved the job ${job.name}: ${describeNext(job)}.`);
  }
}

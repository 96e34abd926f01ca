import path from 'node:path';
import { outsideWorktree } from '../../../common/paths';
import { oneLine } from '../../../common/text';
import { taskId } from '../../../config/plan';
import { RzError } from '../../../protocol/errors';
import type { JobTime, JobView } from '../../../protocol/jobs';
import { limits } from '../../../protocol/limits';
import { ASSISTANT, newId } from '../../../protocol/names';
import type { Caller, Request } from '../../../protocol/operations';
import { termsOf } from '../../../wording/run-text';
import type { Clock } from '../../base/clock';
import { folderFrom } from '../../base/must-exist';
import type { Job } from '../../base/store/jobs';
import type { Store } from '../../base/store/store';
import { checkText } from '../../delivery/outbox';
import type { Directory } from '../../roster/directory';
import type { Notices } from '../attention/notices';
import type { Intake } from '../runs/intake';
import type { RunViews } from '../runs/views';
import { machineZone } from './cron';
import { nextTimeOf } from './scheduler';

const USUAL = { max_seconds: 3600, cleanup: 'remove-unchanged', session: 'jobs' } as const;
const LISTED_TIMES = 10;

type Settings = Omit<Request<'job.edit'>, 'job'>;

/** Adds, changes and lists jobs. Only the person enables one. */
export class JobKeeper {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly directory: Directory,
    private readonly intake: Intake,
    private readonly runViews: RunViews,
    private readonly notices: Notices,
  ) {}

  find(nameOrId: string, expectedTerms?: string): Job {
    const job = this.store.jobs.all().find(({ id, name }) => name === nameOrId || id === nameOrId);
    if (!job) throw new RzError('unknown-job', `There is no job "${oneLine(nameOrId, 80)}": "rz job list" shows them.`);
    if (expectedTerms === undefined || expectedTerms === termsOf(job)) return job;
    throw new RzError('refused', `The job ${job.name} has been changed meanwhile: look at it again.`);
  }

  add({ paused, ...settings }: Request<'job.add'>, caller: Caller): Promise<Job> {
    if (this.store.jobs.all().length >= limits.jobs)
      throw new RzError('limit', `There are ${limits.jobs} jobs, which is the limit: remove one.`);
    const { name, cron } = settings;
    const [repo, search_path] = [outsideWorktree(folderFrom(caller, settings.repo)), caller.env.PATH ?? ''];
    const job = { ...USUAL, id: newId(), name, cron, timezone: machineZone(), repo, search_path, skipped: [] };
    return this.save(job, settings, caller, () => !paused);
  }

  edit(job: Job, settings: Settings, caller: Caller): Promise<Job> {
    return this.save(job, settings, caller, () => this.find(job.id).next_at !== undefined);
  }

  pause(job: Job): Job {
    return this.store.jobs.save(job, { next_at: undefined });
  }

  async resume({ job: name, expected }: Request<'job.resume'>, caller: Caller): Promise<Job> {
    await this.requirePerson(caller, 'enable a job');
    const job = this.find(name, expected);
    return this.store.jobs.save(job, {
      next_at: job.next_at ?? nextTimeOf(job, this.clock.now()),
      proposed_by: undefined,
    });
  }

  async remove(job: Job, caller: Caller): Promise<void> {
    await this.requirePerson(caller, 'remove a job');
    this.store.jobs.delete(job);
  }

  async requirePerson(caller: Caller, act: string): Promise<void> {
    if ((await this.proposerOf(caller)) !== undefined)
      throw new RzError('refused', `Only the person can ${act}: ask them to.`);
  }

  views(): JobView[] {
    return this.store.jobs.all().map((job) => this.viewOf(job));
  }

  viewOf(job: Job): JobView {
    const { search_path, skipped, base = null, prompt = null, plan = null, backend = null, ...plain } = job;
    const { proposed_by = null, next_at = null } = job;
    const history = this.history(job, LISTED_TIMES);
    return { ...plain, base, prompt, plan, backend, proposed_by, next_at, paused: next_at === null, history };
  }

  history(job: Job, last: number): JobTime[] {
    const runs = this.store.runs.newest(last, job.id).map((run): JobTime => {
      const { id, state, reason = null, started_at, ended_at = null } = run;
      return { run: id, state, reason, started_at, ended_at, branch: this.runViews.branchOf(run) };
    });
    const reason = 'The run before it had not ended.';
    const skips = job.skipped.map((at): JobTime => ({
      run: null,
      state: 'skipped',
      reason,
      branch: null,
      started_at: at,
      ended_at: at,
    }));
    return [...runs, ...skips].sort((a, b) => b.started_at - a.started_at).slice(0, last);
  }

  /** `isEnabled` is asked last, since the job may be paused or removed while its settings are checked. */
  private async save(job: Job, settings: Settings, caller: Caller, isEnabled: () => boolean): Promise<Job> {
    const { jobs } = this.store;
    const changes = changesOf(settings, caller);
    const changed = { ...job, ...changes };
    const fault = taskId.safeParse(changed.name).error?.issues[0]?.message;
    if (fault) throw new RzError('usage', `"${oneLine(changed.name, 80)}" cannot name a job: ${fault}.`);
    if ((changed.prompt === undefined) === (changed.plan === undefined))
      throw new RzError('usage', 'A job needs a prompt or a plan, and not both.');
    if (changed.prompt !== undefined) checkText(changed.prompt);
    const next = nextTimeOf(changed, this.clock.now());
    await this.intake.fromJob(changed);
    const proposer = await this.proposerOf(caller);
    if (jobs.all().some(({ id, name }) => name === changed.name && id !== job.id))
      throw new RzError('name-taken', `There is a job named "${changed.name}": edit it, or choose another name.`);

    const isRescheduled = changed.cron !== job.cron || changed.timezone !== job.timezone;
    const next_at = isEnabled() && proposer === undefined ? (isRescheduled ? next : (job.next_at ?? next)) : undefined;
    jobs.save(job, { ...changes, next_at, proposed_by: proposer ?? job.proposed_by });
    if (proposer !== undefined) {
      this.notices.announce(`job ${job.id}`, {
        ...{ kind: 'needsInput', sessionId: '', agent: undefined, about: { job: job.id } },
        text: () => job.proposed_by && `${proposer} proposes the job ${job.name}. It is paused until you enable it.`,
      });
    }
    return job;
  }

  private async proposerOf(caller: Caller): Promise<string | undefined> {
    return (await this.directory.identify(caller)).agent?.name ?? (caller.kind === 'tool' ? ASSISTANT : undefined);
  }
}

/** A prompt takes the place of a plan, and a plan that of a prompt. */
function changesOf({ name, cron, timezone, repo, max_seconds, cleanup, session, ...texts }: Settings, caller: Caller) {
  const { base, backend, prompt, plan } = texts;
  const changes: Partial<Job> = {};
  for (const [key, value] of Object.entries({ name, cron, max_seconds, cleanup }))
    if (value !== undefined) Object.assign(changes, { [key]: value });
  if (timezone !== undefined) changes.timezone = timezone || machineZone();
  if (session !== undefined) changes.session = session || USUAL.session;
  if (repo !== undefined) changes.repo = outsideWorktree(folderFrom(caller, repo));
  if (base !== undefined) changes.base = base || undefined;
  if (backend !== undefined) changes.backend = backend || undefined;
  if (prompt === undefined && plan === undefined) return changes;
  return { ...changes, prompt: prompt || undefined, plan: plan ? path.resolve(caller.cwd, plan) : undefined };
}

import { messageOf, RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import { isLive } from '../../../protocol/run-states';
import { Alarm } from '../../base/alarm';
import type { Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { Job } from '../../base/store/jobs';
import type { Run } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import type { Intake } from '../runs/intake';
import { timesAfter } from './cron';

const KEPT_SKIPS = 20;

export const nextTimeOf = (job: Pick<Job, 'cron' | 'timezone'>, now: number): number | undefined =>
  timesAfter(job, now, 1)[0];

/** Starts each job when it is due. Its next time counts from then, so any number of missed times make one run. */
export class Scheduler {
  private readonly alarm: Alarm;
  private readonly starting = new Set<Job>();

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly store: Store,
    private readonly intake: Intake,
  ) {
    this.alarm = new Alarm(clock, (now) => this.review(now));
  }

  get isSet(): boolean {
    return this.store.jobs.all().some(({ next_at }) => next_at !== undefined);
  }

  start(): void {
    this.alarm.start();
  }

  stop(): void {
    this.alarm.stop();
  }

  /** After a job has changed, or a run has ended. */
  reviewSoon(): void {
    this.alarm.ringIn(0);
  }

  /** Out of turn, so its schedule stays as it is. */
  async runNow(job: Job): Promise<Run> {
    this.refuseOverlap(job);
    this.requireRoom();
    this.starting.add(job);
    const run = await this.intake.fromJob(job).finally(() => this.starting.delete(job));
    // An earlier run may have been retried meanwhile.
    this.refuseOverlap(job);
    this.store.runs.add(run);
    return run;
  }

  /** For a job's run that has ended, and is to go on. */
  checkMayReopen(run: Run): void {
    const rival = this.store.runs.open().find((other) => other.job?.id === run.job?.id && isLive(other));
    if (rival)
      throw new RzError('refused', `The job ${run.name} is running as ${rival.id}, and never overlaps itself.`);
    this.requireRoom(run);
  }

  private review(now: number): number[] {
    const enabled = this.store.jobs
      .all()
      .flatMap((job) => (job.next_at === undefined ? [] : [{ job, at: job.next_at }]));
    for (const { job } of enabled.filter(({ at }) => at <= now).sort((a, b) => a.at - b.at))
      this.fire(job).catch((error: unknown) => this.log.error(`start the job ${job.name}`, error));
    return enabled.map(({ at }) => at);
  }

  private async fire(job: Job): Promise<void> {
    const { store } = this;
    const due = job.next_at ?? 0;
    if (this.starting.has(job)) return;
    if (this.isUnderWay(job))
      return void store.jobs.save(job, {
        next_at: nextTimeOf(job, this.clock.now()),
        skipped: [...job.skipped, due].slice(-KEPT_SKIPS),
      });
    if (!this.hasRoom()) return;

    this.starting.add(job);
    const made = await this.intake.fromJob(job).catch(messageOf);
    this.starting.delete(job);
    if (!this.alarm.isRunning || job.next_at !== due || !store.jobs.get(job.id) || this.isUnderWay(job)) return;
    const run = typeof made === 'string' ? this.intake.blankOfJob(job) : made;
    store.runs.add(run, () => {
      if (typeof made === 'string') store.runs.moveRun(run, 'failed', { reason: made });
      store.jobs.save(job, { next_at: nextTimeOf(job, this.clock.now()) });
    });
  }

  private refuseOverlap(job: Job): void {
    if (this.isUnderWay(job)) throw new RzError('refused', `${job.name} is running, and a job never overlaps itself.`);
  }

  private isUnderWay(job: Job): boolean {
    return this.starting.has(job) || this.store.runs.open().some((run) => run.job?.id === job.id);
  }

  private requireRoom(except?: Run): void {
    if (!this.hasRoom(except))
      throw new RzError('limit', `${limits.runningJobs} jobs are running, which is the limit.`);
  }

  private hasRoom(except?: Run): boolean {
    const running = this.store.runs.open().filter((run) => run.job && run !== except);
    return this.starting.size + running.length < limits.runningJobs;
  }
}

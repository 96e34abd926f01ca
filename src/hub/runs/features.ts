import { JobKeeper } from '../jobs/job-keeper';
import { Scheduler } from '../jobs/scheduler';
import { Notes } from '../notes';
import type { TeamFeatures } from '../team-features';
import { Attendant } from './attendant';
import { Casting } from './casting';
import { Contests } from './contests/contests';
import { Grader } from './contests/grader';
import { Controls } from './controls';
import { Crew } from './crew';
import { Engine } from './engine';
import { Goals } from './goals';
import { Herald } from './herald';
import { Intake } from './intake';
import { TaskReports } from './reports';
import { Sites } from './sites';
import { TaskReviews } from './task-reviews';
import { TaskSteps } from './task-steps';
import { RunViews } from './views';

export type RunFeatures = ReturnType<typeof buildRunFeatures>;

/** Runs and jobs stand on the rest of the hub, which knows nothing of them. */
export function buildRunFeatures(team: TeamFeatures) {
  const { core, directory, recruiter, checkouts, worktreeWatcher: watcher, notices, merger } = team;
  const { changes } = team.waiting;
  const notes = new Notes(core);
  const casting = new Casting(core, recruiter);
  const goals = new Goals(core, casting, notes);
  const intake = new Intake(core, casting, goals);
  const crew = new Crew(core, team);
  const sites = new Sites(core, checkouts, watcher, team.remover);
  const attendant = new Attendant(core, team.rows, crew);
  const contests = new Contests(core, changes, sites, new Grader(core, checkouts, sites));
  const reviews = new TaskReviews(core, { crew, sites, attendant, recruiter, watcher });
  const steps = new TaskSteps(core, { crew, sites, attendant, reviews, contests, merger });
  const engine = new Engine(core, changes, crew, sites, steps, goals);
  const scheduler = new Scheduler(core, intake);
  const controls = new Controls(core, engine, sites, scheduler);
  const runViews = new RunViews(core, team.transcripts);
  return {
    ...{ notes, goals, intake, crew, contests, engine, scheduler, controls, runViews },
    taskReports: new TaskReports(core, directory, controls),
    herald: new Herald(core, team.post, notices),
    jobKeeper: new JobKeeper(core, directory, intake, runViews, notices),
  };
}

export function wireRuns({
  core,
  feed,
  engine,
  herald,
  scheduler,
  runViews,
  jobKeeper,
}: TeamFeatures & RunFeatures): void {
  const { runs, jobs, agents, worktrees } = core.store;
  feed.offer('runs', () => runViews.recent());
  feed.offer('jobs', () => jobKeeper.views());
  runs.on('moved', (run, task) => (task ? herald.taskMoved(run, task) : herald.runMoved(run)));
  runs.on('changed', (run) => {
    engine.reviewSoon(run);
    feed.listChanged('runs');
    if (!run.job) return;
    feed.listChanged('jobs');
    if (run.is_tidy) scheduler.reviewSoon();
  });
  jobs.on('changed', () => {
    feed.listChanged('jobs');
    scheduler.reviewSoon();
  });
  agents.on('changed', ({ task }) => task && feed.listChanged('runs'));
  worktrees.on('changed', ({ run_id }) => {
    if (run_id !== undefined) for (const list of ['runs', 'jobs'] as const) feed.listChanged(list);
  });
}

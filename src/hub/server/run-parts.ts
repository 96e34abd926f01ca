import { JobKeeper } from '../features/jobs/job-keeper';
import { Scheduler } from '../features/jobs/scheduler';
import { Notes } from '../features/notes/notes';
import { BackendChooser } from '../features/runs/backend-chooser';
import { Contests } from '../features/runs/contests/contests';
import { Grader } from '../features/runs/contests/grader';
import { Controls } from '../features/runs/controls';
import { Engine } from '../features/runs/engine';
import { Goals } from '../features/runs/goals';
import { Intake } from '../features/runs/intake';
import { TaskReports } from '../features/runs/reports';
import { RunNotifier } from '../features/runs/run-notifier';
import { RunWorktrees } from '../features/runs/run-worktrees';
import { TaskAgentWatcher } from '../features/runs/task-agent-watcher';
import { TaskAgents } from '../features/runs/task-agents';
import { TaskReviews } from '../features/runs/task-reviews';
import { TaskSteps } from '../features/runs/task-steps';
import { RunViews } from '../features/runs/views';
import type { TeamFeatures } from './team-parts';

export type RunFeatures = ReturnType<typeof buildRunFeatures>;

/** Runs and jobs stand on the rest of the hub, which knows nothing of them. */
export function buildRunFeatures(team: TeamFeatures) {
  const { clock, paths, log, store, settings, backends, zellij } = team;
  const { directory, spawnPlanner, checkouts, worktreeWatcher: watcher, notices, merger } = team;
  const { changes } = team.waiting;
  const notes = new Notes(clock, store);
  const backendChooser = new BackendChooser(paths, store, spawnPlanner);
  const goals = new Goals(store, backendChooser, notes);
  const intake = new Intake(clock, store, settings, backendChooser, goals);
  const taskAgents = new TaskAgents(clock, log, store, zellij, team);
  const runWorktrees = new RunWorktrees(paths, store, checkouts, watcher, team.remover);
  const agentWatcher = new TaskAgentWatcher(clock, store, team.rows, taskAgents);
  const contests = new Contests(clock, store, changes, runWorktrees, new Grader(paths, checkouts, runWorktrees));
  const reviews = new TaskReviews(store, { taskAgents, runWorktrees, agentWatcher, spawnPlanner, watcher });
  const steps = new TaskSteps(log, store, settings, backends, {
    taskAgents,
    runWorktrees,
    agentWatcher,
    reviews,
    contests,
    merger,
  });
  const engine = new Engine(clock, log, store, changes, taskAgents, runWorktrees, steps, goals);
  const scheduler = new Scheduler(clock, log, store, intake);
  const controls = new Controls(clock, store, settings, engine, runWorktrees, (run) => scheduler.checkMayReopen(run));
  const runViews = new RunViews(store, team.tokenCounter);
  return {
    ...{ notes, goals, intake, taskAgents, contests, engine, scheduler, controls, runViews },
    taskReports: new TaskReports(clock, store, backends, directory, controls),
    runNotifier: new RunNotifier(store, team.outbox, notices),
    jobKeeper: new JobKeeper(clock, store, directory, intake, runViews, notices),
  };
}

export function wireRuns({
  store,
  feed,
  engine,
  runNotifier,
  scheduler,
  runViews,
  jobKeeper,
}: TeamFeatures & RunFeatures): void {
  const { runs, jobs, agents, worktrees } = store;
  feed.offer('runs', () => runViews.recent());
  feed.offer('jobs', () => jobKeeper.views());
  runs.on('moved', (run, task) => (task ? runNotifier.taskMoved(run, task) : runNotifier.runMoved(run)));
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

import { JobKeeper } from '../features/jobs/job-keeper';
import { Scheduler } from '../features/jobs/scheduler';
import { Notes } from '../features/notes/notes';
import type { TeamFeatures } from './team-parts';
import { TaskAgentWatcher } from '../features/runs/task-agent-watcher';
import { BackendChooser } from '../features/runs/backend-chooser';
import { Contests } from '../features/runs/contests/contests';
import { Grader } from '../features/runs/contests/grader';
import { Controls } from '../features/runs/controls';
import { TaskAgents } from '../features/runs/task-agents';
import { Engine } from '../features/runs/engine';
import { Goals } from '../features/runs/goals';
import { RunNotifier } from '../features/runs/run-notifier';
import { Intake } from '../features/runs/intake';
import { TaskReports } from '../features/runs/reports';
import { RunWorktrees } from '../features/runs/run-worktrees';
import { TaskReviews } from '../features/runs/task-reviews';
import { TaskSteps } from '../features/runs/task-steps';
import { RunViews } from '../features/runs/views';

export type RunFeatures = ReturnType<typeof buildRunFeatures>;

/** Runs and jobs stand on the rest of the hub, which knows nothing of them. */
export function buildRunFeatures(team: TeamFeatures) {
  const { core, directory, spawnPlanner, checkouts, worktreeWatcher: watcher, notices, merger } = team;
  const { changes } = team.waiting;
  const notes = new Notes(core);
  const backendChooser = new BackendChooser(core, spawnPlanner);
  const goals = new Goals(core, backendChooser, notes);
  const intake = new Intake(core, backendChooser, goals);
  const taskAgents = new TaskAgents(core, team);
  const runWorktrees = new RunWorktrees(core, checkouts, watcher, team.remover);
  const agentWatcher = new TaskAgentWatcher(core, team.rows, taskAgents);
  const contests = new Contests(core, changes, runWorktrees, new Grader(core, checkouts, runWorktrees));
  const reviews = new TaskReviews(core, { taskAgents, runWorktrees, agentWatcher, spawnPlanner, watcher });
  const steps = new TaskSteps(core, { taskAgents, runWorktrees, agentWatcher, reviews, contests, merger });
  const engine = new Engine(core, changes, taskAgents, runWorktrees, steps, goals);
  const scheduler = new Scheduler(core, intake);
  const controls = new Controls(core, engine, runWorktrees, scheduler);
  const runViews = new RunViews(core, team.tokenCounter);
  return {
    ...{ notes, goals, intake, taskAgents, contests, engine, scheduler, controls, runViews },
    taskReports: new TaskReports(core, directory, controls),
    runNotifier: new RunNotifier(core, team.outbox, notices),
    jobKeeper: new JobKeeper(core, directory, intake, runViews, notices),
  };
}

export function wireRuns({
  core,
  feed,
  engine,
  runNotifier,
  scheduler,
  runViews,
  jobKeeper,
}: TeamFeatures & RunFeatures): void {
  const { runs, jobs, agents, worktrees } = core.store;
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

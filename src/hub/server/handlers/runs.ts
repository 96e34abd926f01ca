import { RzError } from '../../../protocol/errors';
import type { Request } from '../../../protocol/operations';
import type { Run } from '../../base/store/run-records';
import { requireTask } from '../../features/runs/graph';
import { contextOf, type Call, type HandlersOf } from '../dispatch';
import type { Features } from '../parts';

export function runHandlers(features: Features): HandlersOf<'run'> {
  const {
    store,
    directory,
    waiting,
    intake,
    taskAgents,
    controls,
    goals,
    runNotifier,
    taskReports,
    runViews: views,
  } = features;
  const { runs } = store;

  async function start(
    request: Pick<Request<'run.plan'>, 'request_id' | 'session'>,
    { caller }: Call,
    make: () => Run | Promise<Run>,
  ) {
    const run = runs.startedBy(request.request_id) ?? (await make());
    const stored = runs.startedBy(request.request_id);
    taskAgents.lendEnvironment(stored ?? run, caller.env);
    if (!stored) runs.add(Object.assign(run, { session_id: directory.liveSession(request.session, caller).id }));
    return stored ?? run;
  }
  const control = (act: (run: Run) => void) => (request: { run: string }) => {
    const run = controls.find(request.run);
    act(run);
    return views.of(run);
  };

  return {
    'run.plan': async (request, call) =>
      views.of(await start(request, call, () => intake.fromPlan(request, call.caller))),
    'run.check': async (request, { caller }) => views.of(await intake.fromPlan(request, caller)),
    'run.goal': async (request, call) =>
      views.of(await start(request, call, () => intake.fromGoal(request, call.caller))),
    'run.delegate': async (request, call) => {
      const run = await start(request, call, () => intake.fromDelegation(request, call.caller));
      runNotifier.noteWaiter(run, call.signal);
      await waiting.changes.until(() => run.is_tidy || undefined, undefined, call.signal);
      const task = requireTask(run, 'delegate');
      const open = store.agents.get(task.agent_id);
      const reason = `${task.reason ?? run.reason ?? ''}${open ? ` Its pane, ${open.name}, stays open.` : ''}`;
      const isDone = task.state === 'done';
      return {
        ...{ run: run.id, state: task.state, text: isDone ? (runs.resultOf(run, task) ?? '') : null },
        reason: isDone ? null : `The task ${task.state === 'failed' ? 'failed' : `is ${task.state}`}. ${reason}`,
      };
    },

    'run.list': ({ last }) => runs.newest(last).map((run) => views.of(run)),
    'run.show': async ({ run, events }, { caller }) =>
      views.detail(run === undefined ? (await taskReports.seatOf(caller)).run : controls.find(run), events),
    'run.wait': async ({ run: id, after_seq, timeout_seconds }, { signal }) => {
      const run = controls.find(id);
      runNotifier.noteWaiter(run, signal);
      const news = () => (after_seq === undefined ? [] : runs.events(run, 'state', after_seq));
      if (!(await waiting.changes.until(() => run.is_tidy || news().length > 0 || undefined, timeout_seconds, signal)))
        throw new RzError('timeout', `The run ${run.id} has not ended: its state is ${run.state}, and it goes on.`);
      return { run: views.of(run), changes: news(), is_over: run.is_tidy === true };
    },

    'run.pause': control((run) => controls.pause(run)),
    'run.resume': control((run) => controls.resume(run)),
    'run.cancel': control((run) => controls.cancel(run)),
    'run.retry': (request) => control((run) => controls.retry(run, requireTask(run, request.task)))(request),
    'run.accept': async (request, { caller }) => {
      await directory.requirePerson(caller, 'accept work that has not passed');
      return control((run) => controls.accept(run, requireTask(run, request.task)))(request);
    },
    'run.approve': async (request, { caller }) => {
      await directory.requirePerson(caller, 'approve a plan');
      const run = controls.find(request.run);
      if (run.state !== 'awaiting-approval')
        throw new RzError('refused', `The run ${run.id} awaits no approval: its state is ${run.state}.`);
      goals.approve(run, request);
      return views.of(run);
    },
    'run.deliver': async (request, call) => {
      await directory.requirePerson(call.caller, 'deliver a run');
      const run = controls.find(request.run);
      await controls.deliver(run, contextOf(call, features.clock));
      return views.of(run);
    },
  };
}

import { RzError } from '../../../protocol/errors';
import { ASSISTANT, PERSON } from '../../../protocol/names';
import type { Caller } from '../../../protocol/operations';
import type { Features } from '../parts';
import { folderFrom } from '../../base/must-exist';
import { attemptsLeft, bestOf } from '../../features/runs/contests/score';
import { requireTask } from '../../features/runs/graph';
import { leaderboardOf, withFeedback } from '../../features/runs/views';
import type { HandlersOf } from '../dispatch';

export function taskHandlers(features: Features): HandlersOf<'task' | 'note'> {
  const { directory, taskReports, controls, goals, contests, notes, runViews } = features;
  // An agent's tools may be served from another folder.
  const folderOf = async (caller: Caller) => (await directory.identify(caller)).agent?.cwd ?? folderFrom(caller);

  return {
    'task.done': (request, { caller }) => taskReports.done(request, caller),
    'task.blocked': (request, { caller }) => taskReports.blocked(request, caller),
    'task.add': async (request, { caller }) => {
      const isAgents = caller.kind === 'tool' || (await directory.identify(caller)).agent !== undefined;
      if (!isAgents) {
        if (request.run === undefined) throw new RzError('usage', 'Name the run with --run.');
        return runViews.ofTask(goals.propose(controls.find(request.run), request, false));
      }
      const { run, task } = await taskReports.seatOf(caller);
      if (!task.proposes || task.state === 'done')
        throw new RzError('refused', "Only a goal's planner and researcher can add tasks: put it in your result.");
      return runViews.ofTask(goals.propose(run, request, true));
    },
    'task.eval': async (request, call) => {
      const seat = await taskReports.seatOf(call.caller);
      const { attempt, contest } = await contests.evaluate(seat, request, call);
      return {
        ...withFeedback(attempt, requireTask(seat.run, seat.task.entrant_of ?? '')),
        best_score: bestOf(contest)?.score ?? null,
        attempts_left: attemptsLeft(contest),
      };
    },
    'task.leaderboard': async (request, { caller }) => {
      const { run, task: own } =
        request.run === undefined
          ? await taskReports.seatOf(caller)
          : { run: controls.find(request.run), task: undefined };
      const id = request.task ?? own?.entrant_of;
      const [judge, ...others] = id === undefined ? run.tasks.filter(({ contest }) => contest) : [requireTask(run, id)];
      if (others.length > 0) throw new RzError('usage', `The run ${run.id} has several scored tasks: name one.`);
      if (!judge?.contest) throw new RzError('unknown-task', `${judge?.id ?? `The run ${run.id}`} has no grader.`);
      return leaderboardOf(judge.contest, judge);
    },

    'note.add': async ({ text, tags }, { caller }) => {
      const { agent } = await directory.identify(caller);
      const author = agent?.name ?? (caller.kind === 'tool' ? ASSISTANT : PERSON);
      return notes.add(await folderOf(caller), { author, run: agent?.task?.run ?? null, tags, text });
    },
    'note.search': async (request, { caller }) => notes.search(await folderOf(caller), request),
    'note.remove': async ({ id }, { caller }) => {
      notes.remove(await folderOf(caller), id);
      return {};
    },
  };
}

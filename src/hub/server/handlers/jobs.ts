import type { Features } from '../parts';
import { machineZone, parseMoment, timesAfter } from '../../features/jobs/cron';
import type { HandlersOf } from '../dispatch';

const PREVIEWED_TIMES = 3;

export const jobHandlers = ({ clock, jobKeeper: keeper, scheduler, runViews }: Features): HandlersOf<'job'> => ({
  'job.add': async (request, { caller }) => keeper.viewOf(await keeper.add(request, caller)),
  'job.edit': async ({ job, ...settings }, { caller }) =>
    keeper.viewOf(await keeper.edit(keeper.find(job), settings, caller)),
  'job.list': () => keeper.views(),
  'job.pause': ({ job }) => keeper.viewOf(keeper.pause(keeper.find(job))),
  'job.resume': async (request, { caller }) => keeper.viewOf(await keeper.resume(request, caller)),
  'job.run': async ({ job, expected }, { caller }) => {
    if (keeper.find(job).next_at === undefined) await keeper.requirePerson(caller, 'run a paused job');
    return runViews.of(await scheduler.runNow(keeper.find(job, expected)));
  },
  'job.remove': async ({ job }, { caller }) => {
    await keeper.remove(keeper.find(job), caller);
    return {};
  },
  'job.history': ({ job, last }) => keeper.history(keeper.find(job), last),
  'job.preview': ({ cron, timezone: given, after }) => {
    const timezone = given || machineZone();
    const from = after === undefined ? clock.now() : parseMoment(after, timezone);
    const times = timesAfter({ cron, timezone }, from, PREVIEWED_TIMES);
    return { timezone, times: times.map((time) => new Date(time).toISOString()) };
  },
});

import type { Features } from '../parts';
import type { HandlersOf } from '../dispatch';

export function coordinationHandlers({
  directory,
  timers,
  signals,
  locks,
}: Features): HandlersOf<'timer' | 'signal' | 'lock'> {
  return {
    'timer.set': async ({ session, seconds, label }, { caller }) =>
      timers.set(directory.session(session, caller).id, await directory.identify(caller), seconds, label),
    'timer.list': ({ session }, { caller }) => timers.list(directory.session(session, caller).id),
    'timer.cancel': async ({ id }, { caller }) => timers.cancel(id, await directory.identify(caller)),

    'signal.send': async (request, { caller, signal }) => ({
      name: request.name,
      woken: await signals.send(directory.session(request.session, caller).id, request, signal),
    }),
    'signal.wait': async (request, { caller, signal }) => {
      await signals.wait(directory.session(request.session, caller).id, request, signal);
      return { name: request.name };
    },

    'lock.acquire': async (request, { signal }) => {
      await locks.acquire(request, signal);
      return {};
    },
    'lock.release': (request) => {
      locks.release(request);
      return {};
    },
  };
}

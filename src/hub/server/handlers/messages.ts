import { toView } from '../../base/store/message-record';
import { obstacleTeller, type HandlersOf } from '../dispatch';
import type { Features } from '../parts';

export function messageHandlers(features: Features): HandlersOf<'message'> {
  const { store, obstacles, directory, outbox, broadcaster, waiting } = features;

  return {
    'message.send': async (request, call) => {
      const { wait_seconds } = request;
      if (wait_seconds === undefined) return outbox.send(request, call.caller, call.signal);
      return obstacles.awaitReply(
        await outbox.accept(request, call.caller),
        wait_seconds,
        call.signal,
        obstacleTeller(call),
      );
    },
    'message.send-steps': (request, { caller, signal }) => outbox.sendSteps(request, caller, signal),
    'message.broadcast': (request, { caller, signal }) =>
      broadcaster.send(directory.liveSession(request.session, caller), request, caller, signal),
    'message.follow': async (request, { caller, signal }) => {
      const { sessionId, party } = await directory.historyScope(request, caller);
      return (await waiting.forMessages(request.after_seq, sessionId, party, signal)).map(toView);
    },
    'message.log': async (request, { caller }) => {
      const { sessionId, party } = await directory.historyScope(request, caller);
      return store.messages.history(sessionId, party, request).map(toView);
    },
    'message.show': ({ id }) => toView(outbox.find(id)),
    'message.cancel': ({ id }) => outbox.cancel(id),
    'message.retry': ({ id }, { signal }) => outbox.retry(id, signal),
    'message.mark-read': async (request, { caller }) => {
      const { sessionId, party } = await directory.historyScope(request, caller);
      store.messages.markRead(sessionId, party);
      return {};
    },
  };
}

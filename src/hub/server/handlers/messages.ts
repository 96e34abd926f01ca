import { toView } from '../../base/store/message-record';
import type { Features } from '../parts';
import type { HandlersOf } from '../dispatch';

export function messageHandlers(features: Features): HandlersOf<'message'> {
  const { core, directory, outbox, broadcaster, waiting } = features;
  const { store } = core;

  return {
    'message.send': (request, { caller, signal }) => outbox.send(request, caller, signal),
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

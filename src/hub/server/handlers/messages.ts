import { toView } from '../../store/message-record';
import type { Features } from '../../features';
import type { HandlersOf } from '../dispatch';

export function messageHandlers(features: Features): HandlersOf<'message'> {
  const { core, directory, post, broadcaster, waiting } = features;
  const { store } = core;

  return {
    'message.send': (request, { caller, signal }) => post.send(request, caller, signal),
    'message.send-steps': (request, { caller, signal }) => post.sendSteps(request, caller, signal),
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
    'message.show': ({ id }) => toView(post.find(id)),
    'message.cancel': ({ id }) => post.cancel(id),
    'message.retry': ({ id }, { signal }) => post.retry(id, signal),
    'message.mark-read': async (request, { caller }) => {
      const { sessionId, party } = await directory.historyScope(request, caller);
      store.messages.markRead(sessionId, party);
      return {};
    },
  };
}

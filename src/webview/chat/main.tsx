import '@vscode/codicons/dist/codicon.css';
import { render } from 'preact';
import { useEffect, useLayoutEffect, useReducer } from 'preact/hooks';
import type { ToChat } from '../../pages/chat';
import { keyOf } from '../../pages/conversation';
import './chat.css';
import { ConversationView } from './conversation-view';
import { save, tellHost } from './host';
import { initialState, reduce } from './state';

function Chat() {
  const [state, dispatch] = useReducer(reduce, initialState);
  const { sessions, conversation, draft, messages } = state;

  useEffect(() => {
    window.addEventListener('message', ({ data }: MessageEvent<ToChat>) => dispatch(data));
    window.addEventListener('focus', () => tellHost({ type: 'focused' }));
    tellHost({ type: 'ready' });
  }, []);
  useLayoutEffect(() => {
    if (!conversation) return;
    save({ conversation });
    tellHost({ type: 'draft', conversation, draft });
  }, [conversation, draft]);
  useReadReceipt(messages.findLast(({ unread }) => unread)?.id);

  if (!sessions) return null;
  const session = sessions.find(({ id }) => id === conversation?.session);
  if (!session || !conversation) return <Welcome />;
  const props = { state, dispatch, sessions, session, conversation };
  return <ConversationView key={keyOf(conversation)} {...props} />;
}

/** A chat that is merely on screen may not be looked at, so a reply counts as read once the chat has the focus. */
function useReadReceipt(newestUnread: string | undefined): void {
  useEffect(() => {
    if (newestUnread === undefined) return undefined;
    const read = () => tellHost({ type: 'read' });
    if (document.hasFocus()) read();
    window.addEventListener('focus', read);
    return () => window.removeEventListener('focus', read);
  }, [newestUnread]);
}

function Welcome() {
  return (
    <main class="welcome">
      <p>Your conversations with agents show here.</p>
      <button type="button" class="primary" onClick={() => tellHost({ type: 'new-agent' })}>
        New Agent
      </button>
    </main>
  );
}

render(<Chat />, document.getElementById('root') ?? document.body);

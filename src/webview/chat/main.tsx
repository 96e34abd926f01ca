import '@vscode/codicons/dist/codicon.css';
import { render } from 'preact';
import { useEffect, useLayoutEffect, useReducer } from 'preact/hooks';
import type { ToChat } from '../../protocol/chat';
import { keyOf } from '../../protocol/conversation';
import './chat.css';
import { Composer } from './composer';
import { Header } from './header';
import { savedDrafts, saveDrafts, tellHost } from './host';
import { initialState, reduce } from './state';
import { Transcript } from './transcript';

function Chat() {
  const [state, dispatch] = useReducer(reduce, savedDrafts(), initialState);
  const { sessions, conversation, drafts, messages } = state;

  useEffect(() => {
    window.addEventListener('message', ({ data }: MessageEvent<ToChat>) => dispatch(data));
    tellHost({ type: 'ready' });
  }, []);
  useLayoutEffect(() => saveDrafts(drafts), [drafts]);
  useReadReceipt(messages.findLast(({ unread }) => unread)?.id);

  if (!sessions) return null;
  const session = sessions.find(({ id }) => id === conversation?.session);
  if (!session || !conversation) return <Welcome />;

  const key = keyOf(conversation);
  const agent = session.rows.find(({ id }) => id === conversation.agent);
  const draft = drafts[key] ?? '';
  return (
    <main>
      <Header
        sessions={sessions}
        conversation={conversation}
        agent={agent}
        canAttach={session.live && agent?.pane_id !== null}
      />
      <Transcript key={key} state={state} agent={agent} />
      <Composer
        recipients={agent ? [agent] : session.rows.filter(({ id }) => id !== null)}
        draft={draft}
        problem={state.problem}
        focusRequests={state.focusRequests}
        onDraft={(text) => dispatch({ type: 'draft', text })}
        onSend={(to) => {
          tellHost({ type: 'send', conversation, to, text: draft });
          dispatch({ type: 'draft', text: '' });
        }}
      />
    </main>
  );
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

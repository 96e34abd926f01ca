import { useEffect, useRef, useState } from 'preact/hooks';
import type { Conversation, Filter } from '../../pages/chat';
import type { Session } from '../../protocol/model';
import { PERSON } from '../../protocol/names';
import { textOf } from '../../protocol/wire';
import { Cards, hasCard } from './cards';
import { Composer } from './composer';
import { FilterBar } from './filter-bar';
import { Header } from './header';
import { save, saved, tellHost } from './host';
import { IconButton } from '../shared/icon';
import { Screen } from './screen';
import { emptyDraft, type ChatEvent, type ChatState } from './state';
import { Transcript } from './transcript';

interface ViewProps {
  state: ChatState;
  dispatch: (event: ChatEvent) => void;
  sessions: Session[];
  session: Session;
  conversation: Conversation;
}

export function ConversationView({ state, dispatch, sessions, session, conversation }: ViewProps) {
  const { messages, filter, draft, abilities, problem, focusRequests } = state;
  const input = useRef<HTMLTextAreaElement>(null);
  const [isSearching, setSearching] = useState(false);
  const [showsScreen, setShowsScreen] = useState(saved().showsScreen ?? false);

  const agent = session.rows.find(({ id }) => id === conversation.agent);
  const agents = session.rows.flatMap(({ id, name }) => (id && name ? [{ id, name }] : []));
  const stuck = (agent ? [agent] : session.rows).filter(hasCard);
  const hasScreen = agent !== undefined && agent.pane_id !== null;
  const history = messages.filter(({ from }) => from === PERSON).map(({ kind }) => textOf(kind));

  const focusComposer = () => input.current?.focus();
  // The card itself, and not a choice, so that a stray Enter chooses nothing.
  useEffect(() => {
    if (focusRequests > 0) (document.querySelector<HTMLElement>('.card') ?? input.current)?.focus();
  }, [focusRequests]);
  useEffect(() => tellHost({ type: 'load', filter }), [filter]);

  const setFilter = (next: Filter) => dispatch({ type: 'filter', filter: next });
  const showAll = () => {
    setSearching(false);
    setFilter({});
    focusComposer();
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== 'f' || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    setSearching(true);
  };
  const onDrop = (event: DragEvent) => {
    event.preventDefault();
    const list =
      event.dataTransfer?.getData('application/vnd.code.uri-list') || event.dataTransfer?.getData('text/uri-list');
    if (list) tellHost({ type: 'drop-files', uris: list.split(/\r?\n/) });
  };

  return (
    <main onKeyDown={onKeyDown} onDragOver={(event) => event.preventDefault()} onDrop={onDrop}>
      <Header sessions={sessions} conversation={conversation} agent={agent}>
        <IconButton
          icon="search"
          label="Search"
          pressed={isSearching}
          onClick={() => (isSearching ? showAll() : setSearching(true))}
        />
        {hasScreen && (
          <IconButton
            icon="vm"
            label="Show Screen"
            pressed={showsScreen}
            onClick={() => {
              save({ showsScreen: !showsScreen });
              setShowsScreen(!showsScreen);
            }}
          />
        )}
        <IconButton
          icon="terminal"
          label="Attach Terminal"
          disabled={!session.live || agent?.pane_id === null}
          onClick={() => tellHost({ type: 'attach' })}
        />
      </Header>
      <div class="panes">
        <div class="conversation">
          {(isSearching || filter.thread !== undefined) && (
            <FilterBar
              filter={filter}
              found={state.hasHistory ? { amount: messages.length, hasMore: state.hasEarlier } : undefined}
              onFilter={setFilter}
              onClose={showAll}
            />
          )}
          <Transcript
            key={JSON.stringify(filter)}
            state={state}
            agent={agent}
            onThread={(thread) => setFilter({ thread })}
          />
          {stuck.length > 0 && (
            <Cards
              agents={stuck}
              wasRefused={problem !== undefined}
              onChosen={() => {
                dispatch({ type: 'dismiss' });
                focusComposer();
              }}
            />
          )}
          <div class="footer">
            {problem && (
              <p class="error-text" role="alert">
                {problem}
              </p>
            )}
            {stuck.length === 0 && abilities && abilities.macros.length > 0 && (
              <div class="macros" role="group" aria-label="Macros">
                {abilities.macros.map(({ label, command }) => (
                  <button
                    key={label}
                    type="button"
                    class="key"
                    title={command}
                    onClick={() => tellHost({ type: 'macro', label })}
                  >
                    {label}
                  </button>
                ))}
              </div>
            )}
            <Composer
              input={input}
              own={agents.find(({ id }) => id === agent?.id)}
              agents={agents}
              commands={abilities?.commands ?? []}
              history={history.filter((text, index) => text !== history[index + 1])}
              draft={draft}
              onDraft={(next) => dispatch({ type: 'draft', draft: next })}
              onSend={(to, text) => {
                tellHost({ type: 'send', conversation, draft, to, text });
                dispatch({ type: 'draft', draft: emptyDraft });
                if (isSearching || filter.thread !== undefined) showAll();
              }}
            />
          </div>
        </div>
        {hasScreen && showsScreen && (
          <Screen
            key={agent.pane_id}
            name={agent.title}
            lines={state.screen}
            hasModes={abilities?.has_modes ?? false}
          />
        )}
      </div>
    </main>
  );
}

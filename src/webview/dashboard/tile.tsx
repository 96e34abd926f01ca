import type { CardRequest } from '../../pages/agent-requests';
import { looks, standingOf } from '../../wording/presentation';
import { count } from '../../common/text';
import { DialogCard } from '../shared/dialog-card';
import { Icon, IconButton } from '../shared/icon';
import { ProblemCard } from '../shared/problem-card';
import { StyledText } from '../shared/styled-text';
import { tellHost } from './host';
import type { Agent } from './state';

interface TileProps {
  agent: Agent;
  lines: string[] | undefined;
  draft: string;
  problem: string | undefined;
  onDraft: (text: string) => void;
}

export function Tile({ agent, lines, draft, problem, onDraft }: TileProps) {
  const { id, title, branch, backend_name, dialog, pending, held_reason } = agent;
  const standing = standingOf(agent);
  const { icon, spins, color, label } = looks[standing];
  const doing = agent.activity ?? agent.status_line ?? agent.summary ?? backend_name;
  const open = (where: 'chat' | 'terminal') => () => tellHost({ type: 'open', agent: id, where });
  const choose = (request: CardRequest) => {
    // This clears the refusal of an earlier choice.
    onDraft(draft);
    tellHost(request);
  };
  // A problem's card says why they wait.
  const waiting =
    held_reason !== null && `${count(pending, 'message')} waiting. ${standing === 'problem' ? '' : held_reason}`;
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    if (draft.trim() === '') return;
    tellHost({ type: 'send', agent: id, text: draft });
    onDraft('');
  };
  return (
    <article id={id} class={`tile ${standing}`} aria-label={`${title}, ${label}`}>
      <div class="tile-head">
        <Icon name={icon} spins={spins} color={color} />
        <h2 title={title}>{title}</h2>
        <span class="label quiet">{label}</span>
        <IconButton icon="comment-discussion" label={`Open Chat with ${title}`} onClick={open('chat')} />
        <IconButton
          icon="terminal"
          label={`Show ${title} in Terminal`}
          disabled={!agent.pane_id}
          onClick={open('terminal')}
        />
      </div>
      <div class="tile-facts quiet">
        <span class="doing" title={doing ?? undefined}>
          {doing}
        </span>
        {branch !== null && (
          <span class="branch with-icon" title={`Branch ${branch}`}>
            <Icon name="git-branch" />
            <span>{branch}</span>
          </span>
        )}
      </div>
      {dialog && (dialog.choices.length > 0 || dialog.takes_text) ? (
        <DialogCard
          key={dialog.id}
          agent={agent}
          wasRefused={problem !== undefined}
          onAttach={open('terminal')}
          onAnswer={(answer) => choose({ type: 'answer', ...answer })}
        />
      ) : standing === 'problem' ? (
        <ProblemCard agent={agent} onAttach={open('terminal')} onGoOn={(way) => choose({ type: 'go-on', ...way })} />
      ) : (
        <div class="preview">
          {agent.pane_id === null ? <p class="quiet">It has no pane.</p> : <StyledText lines={lines ?? []} />}
        </div>
      )}
      {(problem !== undefined || waiting) && (
        <p class={problem === undefined ? 'remark quiet' : 'remark error-text'} role="status">
          {problem ?? waiting}
        </p>
      )}
      <textarea
        rows={1}
        aria-label={`Reply to ${title}`}
        placeholder={`Reply to ${title}`}
        value={draft}
        onInput={(event) => onDraft(event.currentTarget.value)}
        onKeyDown={onKeyDown}
      />
    </article>
  );
}

import type { Paths } from '../../common/paths';
import type { EnvelopeKind } from '../../protocol/envelope';
import { newId } from '../../protocol/names';
import { chat, textOf } from '../../protocol/wire';
import type { Outcome } from '../base/store/agent-state';
import type { Agent } from '../base/store/agents';
import { between, isPending } from '../base/store/message-record';
import { agentIdOf, agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { Backends } from '../drivers/registry';
import { contactOf, person } from '../roster/directory';
import { tellsOfTurns, type Effect, type PromptOrigin } from '../state/state-event';
import { keystrokesFor, matchOf } from './keystrokes';
import type { Outcomes } from './outcomes';

const PROMPT_TOLD_WITHIN_MS = 2000;

/** Records what happens in agents' turns, and makes the final text of a turn the reply to what started it. */
export class Turns {
  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly outcomes: Outcomes,
  ) {}

  originOf(agent: Agent, prompt: string): PromptOrigin {
    const typed = this.store.messages.get(agent.typed_message_id);
    const match = typed && matchOf(prompt, keystrokesFor(typed, this.backends.of(agent).typing, this.paths).text);
    if (!typed || !match) return { typed_id: newId() };
    if (match === 'same') return { sent_id: typed.id };
    // Words that the person types later may hold a short text by chance. An envelope has an id.
    const mayBeInBox = isPending(typed) || agent.turn.message_id === typed.id || typed.form === 'envelope';
    return { sent_id: mayBeInBox ? typed.id : undefined, typed_id: newId() };
  }

  record(agent: Agent, effect: Effect): void {
    const { history, messages } = this.store;
    const { at } = effect;
    switch (effect.type) {
      case 'turn-began':
        return history.add(agent.id, 'turn', { at, text: '' });
      case 'prompt':
        return this.recordPrompt(agent, effect);
      case 'tool':
        history.add(agent.id, 'tool', { at, text: effect.activity });
        if (effect.message_id && messages.get(effect.message_id))
          messages.addTool(effect.message_id, { at, text: effect.activity });
        return;
      case 'turn-ended':
        this.recordReply(agent, effect);
        for (const { id } of this.outcomes.awaitedHandovers(agentParty(agent.id)))
          this.recordReply(agent, { ...effect, message_id: id });
        return;
    }
  }

  /** Once a cancelled text has left the box, the same words are the person's own. */
  boxSeenEmpty(agent: Agent, at: number, emptySince: number): void {
    if (agent.typed_message_id === undefined || agent.turn.phase !== 'idle' || at - emptySince < PROMPT_TOLD_WITHIN_MS)
      return;
    const typed = this.store.messages.get(agent.typed_message_id);
    const isOver = typed?.step === 'pasting' && !isPending(typed);
    if (isOver) this.store.agents.update(agent, { typed_message_id: undefined });
  }

  private recordPrompt(agent: Agent, { at, text, sent_id, typed_id }: Extract<Effect, { type: 'prompt' }>): void {
    const { agents, messages } = this.store;
    if (agent.typed_message_id !== undefined && (sent_id !== undefined || !this.isAwaited(agent)))
      agents.update(agent, { typed_message_id: undefined });
    if (sent_id !== undefined) this.outcomes.settle(sent_id, 'delivered');
    if (typed_id === undefined) return;
    messages.markRead(agent.session_id, agentParty(agent.id));
    messages.add({
      ...between(person, contactOf(agent)),
      id: typed_id,
      session_id: agent.session_id,
      kind: chat(text.trim()),
      source: 'pane',
      state: 'delivered',
      ts: at,
    });
  }

  /** Whether a prompt may yet come that holds the message which was typed last. */
  private isAwaited({ typed_message_id }: Agent): boolean {
    const typed = this.store.messages.get(typed_message_id);
    return typed !== undefined && (isPending(typed) || typed.step === 'submitting');
  }

  private recordReply(agent: Agent, { at, outcome, message_id }: Extract<Effect, { type: 'turn-ended' }>): void {
    const { messages } = this.store;
    const started = messages.get(message_id);
    // Only a delivered message can have a reply.
    const original = started?.state === 'delivered' ? started : undefined;
    const isTold = outcome?.kind === 'answer' || outcome?.kind === 'failed';
    // Where only the screen tells of turns we never learn their text, so its absence means nothing.
    const kind = isTold || (original && tellsOfTurns(agent)) ? replyFor(agent.name, outcome) : undefined;
    const isEmptyAnswer = outcome?.kind === 'answer' && !outcome.text;
    if (!kind || (isEmptyAnswer && !this.outcomes.isAwaitingReply(original?.id ?? ''))) return;

    const self = contactOf(agent);
    const explicit = original && messages.repliesTo(original).find(({ sender }) => sender === self.party);
    if (explicit && (kind.kind !== 'chat' || textOf(explicit.kind) === textOf(kind))) return;
    const answered = explicit ? undefined : original;
    const asker = answered ? { party: answered.sender, name: answered.sender_name } : person;
    const isAwaited = answered !== undefined && this.outcomes.isAwaitingReply(answered.id);
    const wasForPeer = original !== undefined && agentIdOf(original.sender) !== undefined;
    const wasForRun = original?.sender === 'hub' && agent.task !== undefined;
    messages.add({
      ...between(self, asker),
      session_id: agent.session_id,
      ref: answered?.id,
      kind,
      ts: at,
      source: 'turn',
      state: 'delivered',
      reason:
        answered && wasForPeer && !isAwaited ? 'Kept in the log: the text of a turn is not forwarded unasked.' : null,
      unread: isAwaited || wasForPeer || wasForRun || explicit ? 0 : 1,
    });
  }
}

function replyFor(name: string, outcome: Outcome | undefined): EnvelopeKind {
  const error = (message: string): EnvelopeKind => ({ kind: 'error', body: { message } });
  switch (outcome?.kind) {
    case 'answer':
      return outcome.text ? chat(outcome.text) : error(`${name} ended its turn without any text.`);
    case 'failed':
      return error(outcome.error);
    case 'interrupted':
      return error('The turn was interrupted before it had a reply.');
    case 'denied':
      return error(`The turn ended because a permission was denied${outcome.reason ? `: ${outcome.reason}` : '.'}`);
    case 'gone':
      return error(`${name} ${outcome.how === 'exited' ? 'exited' : `was ${outcome.how}`} before it replied.`);
    case undefined:
      return error(`The turn ended without a reply, and ${name} did not say why: look at its pane.`);
  }
}

import * as z from 'zod';
import type { Backend, HookEvent } from '../drivers/shared/backend';
import type { EnvelopeKind } from '../../protocol/envelope';
import { chat, textOf } from '../../protocol/wire';
import { rememberConversation, resumeMethod } from '../agents/resumable';
import type { Core } from '../base/core';
import { isSameText, keystrokesFor } from './keystrokes';
import type { Outcomes } from './outcomes';
import type { Observation } from '../state/observer';
import { readPulse } from '../state/pulse';
import { contactOf, person } from '../roster/directory';
import { freshLaunch, type Agent, type Turn } from '../base/store/agents';
import { between } from '../base/store/message-record';
import { agentIdOf, agentParty } from '../base/store/party';

/** From an agent's launch script, whatever the program. */
const scriptEvent = z.object({ rz_script: z.enum(['launched', 'exited']) });

const NO_REPLY = 'The turn ended without a reply: it was interrupted, a permission was denied, or the request failed.';

/** Follows each agent's turns through its hooks, and makes the final text of a turn the reply to what started it. */
export class Turns {
  constructor(
    private readonly core: Core,
    private readonly outcomes: Outcomes,
  ) {}

  onHook(agent: Agent, payload: unknown, at: number): void {
    const backend = this.core.settings.backendOf(agent);
    const script = scriptEvent.safeParse(payload).data?.rz_script;
    if (script) return this.onScript(agent, backend, script);
    const event = backend.integration?.readHook(payload);
    if (!event) return;
    if (!agent.hooked) this.core.store.agents.update(agent, { hooked: true });
    if (event.transcript && event.transcript !== agent.transcript)
      this.core.store.agents.update(agent, { transcript: event.transcript });
    this.onEvent(agent, backend, event, at);
  }

  /** No hook reports Escape, a denial or a crash, so the screen ends those turns. */
  onObserved(agent: Agent, { status, at, occupant }: Observation): void {
    if (agent.turn.phase === 'idle' || agent.turn.at >= at) return;
    if (status === 'idle') this.endWithoutReply(agent, NO_REPLY);
    else if (occupant.holds === 'nothing')
      this.endWithoutReply(agent, `${agent.name} ${occupant.why} before it replied.`);
  }

  endWithoutReply(agent: Agent, message: string): void {
    // Without hooks we never learn a turn's text, so its absence means nothing.
    const isNews = agent.hooked && agent.turn.message_id !== undefined;
    this.endTurn(agent, isNews ? { kind: 'error', body: { message } } : undefined, Date.now());
  }

  private onScript(agent: Agent, backend: Backend, moment: 'launched' | 'exited'): void {
    this.endWithoutReply(agent, `${agent.name} exited before it replied.`);
    if (moment === 'exited') return this.core.store.paneReports.clear(agent.pane);
    this.core.store.agents.update(agent, freshLaunch());
    if (resumeMethod(backend) === 'latest') rememberConversation(this.core, agent, agent.conversation_id ?? '');
  }

  private onEvent(agent: Agent, backend: Backend, event: HookEvent, at: number): void {
    switch (event.type) {
      case 'started':
        // A conversation can be resumed only once it has had a prompt.
        return rememberConversation(this.core, agent, event.fresh ? undefined : event.conversation);
      case 'prompt':
        if (event.conversation) rememberConversation(this.core, agent, event.conversation);
        return this.onPrompt(agent, backend, event, at);
      case 'tool':
        this.core.store.history.add(agent.id, 'tool', { at, text: event.activity });
        if (agent.turn.message_id)
          this.core.store.messages.addTool(agent.turn.message_id, { at, text: event.activity });
        return this.setTurn(agent, { ...agent.turn, phase: 'working', activity: event.activity });
      case 'tool-done':
        // Codex can report this after the turn has ended.
        return agent.turn.phase === 'idle'
          ? undefined
          : this.setTurn(agent, { ...agent.turn, phase: 'working', activity: undefined });
      case 'asking':
        return this.setTurn(agent, { ...agent.turn, phase: 'asking', activity: agent.turn.activity ?? event.question });
      case 'turn-ended':
        this.core.store.agents.update(agent, readPulse(event.text ?? ''));
        return this.endTurn(agent, event.text ? chat(event.text) : undefined, at);
      case 'turn-failed':
        return this.endTurn(agent, { kind: 'error', body: { message: event.error } }, at);
    }
  }

  private onPrompt(
    agent: Agent,
    backend: Backend,
    { text, turn: id }: { text: string; turn?: string },
    at: number,
  ): void {
    const { agents, messages } = this.core.store;
    const typed = messages.get(agent.typed_message_id);
    const ours =
      typed && isSameText(text, keystrokesFor(typed, backend.typing, this.core.paths).text) ? typed : undefined;
    // A prompt typed while the agent works joins the running turn.
    const joinsTurn = agent.turn.phase !== 'idle' && id !== undefined && id === agent.turn.id;
    if (!joinsTurn && agent.turn.message_id !== ours?.id) this.endWithoutReply(agent, NO_REPLY);

    if (!joinsTurn) this.core.store.history.add(agent.id, 'turn', { at, text: '' });

    if (ours) {
      agents.update(agent, { typed_message_id: undefined });
      this.outcomes.settle(ours.id, 'delivered');
    } else messages.markRead(agent.session_id, agentParty(agent.id));
    const prompt =
      ours ??
      messages.add({
        ...between(person, contactOf(agent)),
        session_id: agent.session_id,
        kind: chat(text.trim()),
        source: 'pane',
        state: 'delivered',
        ts: at,
      });
    this.setTurn(agent, { phase: 'working', id, message_id: joinsTurn ? agent.turn.message_id : prompt.id });
  }

  private endTurn(agent: Agent, kind: EnvelopeKind | undefined, ts: number): void {
    const { messages } = this.core.store;
    const original = messages.get(agent.turn.message_id);
    this.setTurn(agent, { phase: 'idle' });
    if (!kind || (original && original.state !== 'delivered')) return;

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
      ts,
      source: 'turn',
      state: 'delivered',
      reason:
        answered && wasForPeer && !isAwaited ? 'Kept in the log: the text of a turn is not forwarded unasked.' : null,
      unread: isAwaited || wasForPeer || wasForRun || explicit ? 0 : 1,
    });
  }

  private setTurn(agent: Agent, turn: Omit<Turn, 'at'>): void {
    this.core.store.agents.update(agent, { turn: { ...turn, at: Date.now() } });
  }
}

import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HubClient } from '../client/hub-client';
import { oneLine } from '../common/text';
import { parseEnvelope, type Envelope } from '../protocol/envelope';
import { messageOf } from '../protocol/errors';
import { HUB } from '../protocol/names';
import { textOf, WIRE_PREFIX } from '../protocol/wire';
import type { Key } from './keyboard';
import type { DemoState } from './screen';
import { actFor, isFromRun } from './script';

const INLINE_PASTE_LENGTH = 24;
const TRANSCRIPT_ENTRIES = 100;
const PEER_WAIT_SECONDS = 60;

/** Behaves as an agent CLI does: an input box, turns, a permission dialog, and hooks. */
export class DemoAgent {
  readonly state: DemoState = { transcript: [], draft: [], working: false, question: undefined, isYesSelected: true };
  private turn: AbortController | undefined;
  private answer: ((allowed: boolean) => void) | undefined;

  constructor(
    private readonly hub: HubClient,
    private readonly redraw: () => void,
  ) {
    report('SessionStart', {});
  }

  press(key: Key): void {
    const { state } = this;
    const letter = key.type === 'text' ? key.text.toLowerCase() : undefined;
    if (this.answer) {
      if (key.type === 'up' || key.type === 'down') state.isYesSelected = key.type === 'up';
      else if (letter === 'y' || key.type === 'enter') this.answer(letter === 'y' || state.isYesSelected);
      else if (letter === 'n' || key.type === 'escape') this.answer(false);
    } else if (key.type === 'paste' && (key.text.length > INLINE_PASTE_LENGTH || /[^ -~]/.test(key.text))) {
      state.draft.push({ text: key.text.replace(/\r\n?/g, '\n'), collapsed: true });
    } else if (key.type === 'paste' || key.type === 'text') state.draft.push({ text: key.text, collapsed: false });
    else if (key.type === 'backspace') state.draft.pop();
    else if (key.type === 'clear') state.draft = [];
    else if (key.type === 'escape') this.turn?.abort();
    else if (key.type === 'enter' && !this.turn)
      void this.takeTurn(
        state.draft
          .splice(0)
          .map(({ text }) => text)
          .join('')
          .trim(),
      );
    this.redraw();
  }

  private async takeTurn(prompt: string): Promise<void> {
    if (prompt === '') return;
    if (prompt === '/clear' || prompt === '/compact') {
      this.state.transcript = prompt === '/clear' ? [] : this.state.transcript.slice(-2);
      return this.say(`Ran ${prompt}.`);
    }
    const envelope = prompt.startsWith(WIRE_PREFIX)
      ? parseEnvelope(prompt.slice(WIRE_PREFIX.length)).envelope
      : undefined;
    this.turn = new AbortController();
    this.state.working = true;
    this.say(`${envelope?.from ?? 'you'}: ${oneLine(envelope ? textOf(envelope.kind) : prompt, 400)}`);
    report('UserPromptSubmit', { prompt });
    try {
      const reply = await (envelope
        ? this.answerEnvelope(envelope, this.turn.signal)
        : this.act(prompt, this.turn.signal));
      if (reply !== undefined) this.say(reply);
      report('Stop', { last_assistant_message: envelope && envelope.from !== HUB ? undefined : reply });
    } catch (error) {
      const why = this.turn.signal.aborted ? 'The turn was interrupted.' : messageOf(error);
      this.say(why);
      report(this.turn.signal.aborted ? 'Interrupt' : 'StopFailure', { error: why });
    } finally {
      this.turn = undefined;
      this.state.working = false;
      this.redraw();
    }
  }

  // Replies are not answered, or two demo agents would talk for ever.
  private async answerEnvelope({ id, from, ref, kind }: Envelope, signal: AbortSignal): Promise<string | undefined> {
    if (from === HUB && kind.kind === 'chat' && isFromRun(kind.body.text)) return this.act(kind.body.text, signal);
    if (ref !== undefined || from === HUB || (kind.kind !== 'chat' && kind.kind !== 'ping')) return undefined;
    const text = kind.kind === 'ping' ? 'pong' : await this.act(kind.body.text, signal);
    await this.hub.call('message.send', { target: from, ref: id, text, kind: kind.kind === 'ping' ? 'pong' : 'chat' });
    return text;
  }

  private async act(prompt: string, signal: AbortSignal): Promise<string> {
    const { workMs, permission, ask, reply, isDone, proposes = [] } = actFor(prompt.trim());
    if (permission && !(await this.askPermission(permission))) return 'You said no, so I did nothing.';
    await sleep(workMs, undefined, { signal });
    for (const id of proposes) await this.hub.call('task.add', { id, prompt: `Pretend to ${id} it` });
    if (isDone) await this.hub.call('task.done', { text: reply });
    if (!ask) return reply;
    const verdict = await this.hub.call('message.send', {
      target: ask.peer,
      text: ask.text,
      wait_seconds: PEER_WAIT_SECONDS,
    });
    if (!verdict.reply) return `I got no answer from ${ask.peer}. ${verdict.reason ?? ''}`.trim();
    return `${reply}\n\n${textOf(verdict.reply.kind).replace(/^/gm, '> ')}`;
  }

  private async askPermission(question: string): Promise<boolean> {
    Object.assign(this.state, { question, isYesSelected: true });
    this.redraw();
    for (const event of ['PreToolUse', 'PermissionRequest'])
      report(event, { tool_name: 'Demo', tool_input: { description: question } });
    const allowed = await new Promise<boolean>((resolve) => (this.answer = resolve));
    this.state.question = this.answer = undefined;
    this.redraw();
    report('PostToolUse', {});
    return allowed;
  }

  private say(entry: string): void {
    this.state.transcript = [...this.state.transcript, entry].slice(-TRANSCRIPT_ENTRIES);
    this.redraw();
  }
}

/** Started by hand, it has no hook, as a real agent CLI would have none. */
function report(event: string, fields: Record<string, unknown>): void {
  const hook = process.env.RZ_DEMO_HOOK;
  if (hook) spawnSync('/bin/sh', ['-c', hook], { input: JSON.stringify({ hook_event_name: event, ...fields }) });
}

import { messageOf, RzError } from '../../protocol/errors';
import type { Caller, Input, OperationName } from '../../protocol/operations';
import { oneLine } from '../../common/text';
import { isWaiting, whyNotSent } from '../../wording/verdicts';
import type { PipeCall } from '../../zellij/bridge/link';
import type { Features } from './parts';
import { person } from '../roster/directory';
import type { LiveSession } from '../roster/roster';
import type { Dispatch } from './dispatch';
import { parsePaneStatus, parseRequest, type PipeRequest } from './pipe-requests';

// The plugin gives up on us after ten seconds. A message that takes longer is reported as queued.
const VERDICT_WITHIN_MS = 5000;

/** Answers one `zellij pipe` call, as a view of the same operations that the command line uses. */
export async function answerPipeCall(
  features: Features,
  dispatch: Dispatch,
  session: LiveSession,
  call: PipeCall,
): Promise<void> {
  const view = new PipeView(features, dispatch, session);
  try {
    if (call.name === 'pane_status') {
      await view.report(call.payload);
      // It is sent from hooks, whose output may reach a model.
      return call.answer('');
    }
    call.answer(JSON.stringify({ ok: true, data: await view.carryOut(parseRequest(call.args), call.payload) }));
  } catch (error) {
    call.answer(JSON.stringify({ ok: false, error: messageOf(error) }));
  }
}

class PipeView {
  private readonly signal = AbortSignal.timeout(VERDICT_WITHIN_MS);
  private caller: Caller;

  constructor(
    private readonly features: Features,
    private readonly dispatch: Dispatch,
    private readonly session: LiveSession,
  ) {
    this.caller = { kind: 'cli', cwd: '/', env: { ZELLIJ_SESSION_NAME: session.name } };
  }

  async report(payload: string): Promise<void> {
    const { pane_id, status, on_focus } = parsePaneStatus(payload);
    await this.call('pane.report', { target: pane_id, status, on_focus: on_focus ?? undefined });
  }

  async carryOut(request: PipeRequest, text: string): Promise<object> {
    switch (request.action) {
      case 'send':
        return this.send(request, text).catch((error: unknown) => this.tell(request.from, text, error));
      case 'broadcast':
        return this.broadcast(request, text).catch((error: unknown) => this.tell(request.from, text, error));
      case 'register': {
        const capabilities = request.capabilities.split(',').flatMap((word) => word.trim() || []);
        const row = await this.call('pane.register', { target: request.pane_id, name: request.name, capabilities });
        return { pane_id: row.pane_id, name: row.name };
      }
      case 'unregister':
        return this.call('pane.unregister', { target: request.pane_id });
      case 'list':
        return { agents: await this.agents() };
      case 'status': {
        const agents = await this.agents();
        const dead = agents.filter(({ status }) => status === 'exited' || status === 'stopped').length;
        return { total: agents.length, active: agents.length - dead, dead, tick: Math.floor(process.uptime()) };
      }
      case 'ping': {
        if (request.target === undefined) return { pong: true };
        const { status, milliseconds } = await this.call('agent.ping', { target: request.target });
        return { pong: true, status, milliseconds };
      }
      case 'timer':
        await this.speakFor(request.target);
        return { timer_id: (await this.call('timer.set', { seconds: request.seconds, label: text })).id };
      case 'cancel_timer':
        return { cancelled: (await this.call('timer.cancel', { id: request.timer_id })).id };
    }
  }

  private async send({ target, from, ref }: PipeRequest & { action: 'send' }, text: string) {
    const verdict = await this.call('message.send', { target, from, ref, text });
    const failure = whyNotSent(verdict);
    if (failure !== undefined) throw new RzError('refused', failure);
    return { message_id: verdict.id, state: verdict.state, reason: verdict.reason };
  }

  private async broadcast({ from, ref }: PipeRequest & { action: 'broadcast' }, text: string) {
    const outcomes = await this.call('message.broadcast', { from, ref, text });
    const taken = outcomes.filter((outcome) => outcome.state === 'delivered' || isWaiting(outcome));
    for (const { to, state, reason } of outcomes) {
      if (state === 'failed' || state === 'unconfirmed') await this.reportFailure(from, text, `${to}: ${reason}`);
    }
    return { delivered: taken.length, outcomes };
  }

  private async agents() {
    const rows = await this.call('pane.list', {});
    return rows.flatMap(({ id, pane_id, name, capabilities, status }) =>
      id ? [{ pane_id, name, capabilities, status }] : [],
    );
  }

  private async speakFor(target: string): Promise<void> {
    const { directory } = this.features;
    const contact = await directory.target({ target }, this.caller);
    const self: Caller['env'] = contact.agent
      ? { RZ_AGENT_ID: contact.agent.id }
      : { ZELLIJ_PANE_ID: String(directory.addressOf(contact).pane) };
    this.caller = { ...this.caller, env: { ...this.caller.env, ...self } };
  }

  // The original rz does not read the answer to a send, and exits with 0.
  private async tell(from: string | undefined, text: string, error: unknown): Promise<never> {
    await this.reportFailure(from, text, messageOf(error));
    throw error;
  }

  private async reportFailure(from: string | undefined, text: string, why: string): Promise<void> {
    const { addressing, outbox } = this.features;
    const sender = await addressing.sender(from, this.session.id, this.caller).catch(() => person);
    outbox.reportFailure(
      this.session.id,
      sender,
      `Your message ("${oneLine(text, 60)}") is not known to have arrived. ${why}`,
    );
  }

  private call<N extends OperationName>(name: N, input: Input<N>) {
    return this.dispatch(name, input, { caller: this.caller, signal: this.signal, notify: () => {} });
  }
}

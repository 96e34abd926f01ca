// Runs inside Claude Code, with no Node. It changes no event, and no handler waits for the hub or the disk.
import type { Engine, Events, On } from './engine';
import { hub } from './hub.js';

type HubRequest = { id?: string } & (
  | { type: 'submit'; text: string }
  | { type: 'command'; command: string; args: string }
  | { type: 'read' | 'clear' | 'abort' }
);

const RETRY_MS = 500;
const QUICK_REFUSAL_MS = 500;
const POLL_TIMEOUT_MS = 300_000;
const MAX_UNWRITTEN = 1000;

const loadId = Math.random().toString(36).slice(2, 10);
const unwritten: { name: string; json: string }[] = [];
const runningSubagents = new Set<string>();
let eventCount = 0;
let lastEventAt = 0;
let turnId: string | undefined;
let hadSubagent = false;
/** Set from a Stop until the turn goes on. */
let stop: Events['classic.Stop'] | undefined;
let isTypedAhead = false;

export function register(on: On): void {
  on('session.start', ($, event, next) => {
    reportStart($).catch(ignore);
    $.clock.after(0, () => poll($));
    return next(event);
  });
  on('session.state', ($, event, next) => {
    report($, 'state', event);
    if (event.status === 'waiting') stop = undefined;
    return next(event);
  });
  on('session.stop', ($, event, next) => {
    report($, 'stop', {});
    return next(event);
  });
  on('session.measure', ($, event, next) => {
    report($, 'facts', event.context);
    return next(event);
  });
  on('state.set', { plugin: 'engine', key: 'mode' }, ($, event, next) => {
    report($, 'facts', { mode: event.value });
    return next(event);
  });
  on('prompt.submit', async ($, event, next) => {
    isTypedAhead = event.turnId !== undefined;
    const result = await next(event);
    if (result.drop !== undefined && turnId === undefined) report($, 'dropped', { reason: result.drop });
    return result;
  });
  on('turn.start', ($, event, next) => {
    noteTurnStart($, event);
    return next(event);
  });
  on('turn.complete', ($, event, next) => {
    noteTurnEnd($, event);
    return next(event);
  });
  on('classic.Stop', ($, event, next) => {
    stop = event;
    return next(event);
  });
  on('classic.StopFailure', ($, event, next) => {
    void reportFailure($, event);
    return next(event);
  });
  on('classic.Interrupt', ($, event, next) => {
    report($, 'hook', event);
    return next(event);
  });
}

async function reportStart($: Engine): Promise<void> {
  const { state } = await $.session.info();
  report($, 'state', state ?? { status: 'idle' });
  const { value } = await $.state.get({ plugin: 'engine', key: 'mode' });
  report($, 'facts', { mode: value });
}

function noteTurnStart($: Engine, turn: Events['turn.start']): void {
  if (turn.agentId !== undefined) {
    runningSubagents.add(turn.agentId);
    hadSubagent = true;
    return;
  }
  if (!turn.text.startsWith('<task-notification>') && runningSubagents.size === 0) {
    // No subagent's result came before this prompt, so the last answer was final after all.
    if (hadSubagent && isTypedAhead) report($, 'turn-ended', {});
    hadSubagent = false;
  }
  turnId = turn.turnId;
  isTypedAhead = false;
  stop = undefined;
  report($, 'turn-started', {});
}

function noteTurnEnd($: Engine, { agentId, reason, answer }: Events['turn.complete']): void {
  if (agentId !== undefined) return void runningSubagents.delete(agentId);
  turnId = undefined;
  // A turn that a denial ends has the reason "answer" too, but no Stop.
  if (reason === 'answer' && !stop) return;
  // A subagent's result may start another turn, even if the subagent has finished by now.
  report($, 'turn-complete', { reason, answer, may_continue: hadSubagent, prompt_id: stop?.prompt_id });
}

async function reportFailure($: Engine, failure: object): Promise<void> {
  const { rateLimits } = await $.session.usage().catch(() => ({ rateLimits: [] }));
  report($, 'hook', { ...failure, rate_limits: rateLimits });
}

function report($: Engine, name: string, fields: object): void {
  // The hub sorts events by time.
  lastEventAt = Math.max(Date.now(), lastEventAt + 1);
  const json = JSON.stringify({ ...fields, mod_event: name, rz_at: lastEventAt });
  if (unwritten.length >= MAX_UNWRITTEN) unwritten.splice(1, 1);
  unwritten.push({ json, name: loadId + String(eventCount++).padStart(8, '0') });
  if (unwritten.length === 1) void writeEvents($);
}

async function writeEvents($: Engine): Promise<void> {
  try {
    for (let event = unwritten[0]; event; event = unwritten[0]) {
      const draft = `${hub.spool}/.${event.name}`;
      await $.fs.write(draft, event.json);
      await $.fs.rename(draft, hub.eventPrefix + event.name);
      unwritten.shift();
    }
  } catch {
    $.clock.after(RETRY_MS, () => writeEvents($));
  }
}

async function poll($: Engine): Promise<void> {
  let pause = 0;
  try {
    const request = JSON.parse((await post($, 'next', {})).text) as HubRequest;
    if (request.id) answerHub($, request).catch(ignore);
  } catch {
    pause = RETRY_MS;
  }
  $.clock.after(pause, () => poll($));
}

async function answerHub($: Engine, request: HubRequest): Promise<void> {
  const value = await carryOut($, request).catch((error: unknown) => ({ error: String(error) }));
  await post($, 'result', { id: request.id, value });
}

async function carryOut($: Engine, request: HubRequest): Promise<object> {
  switch (request.type) {
    case 'submit':
      // A mod does not hear its own prompts.
      isTypedAhead = false;
      return { refusal: (await $.prompt.submit({ text: request.text, asUser: true })).drop };
    case 'command': {
      // A command that opens a menu returns only once that is closed, so only a quick refusal is waited for.
      const finished = $.command.run({ command: request.command, args: request.args });
      const outcome = Promise.race([finished, $.clock.sleep(QUICK_REFUSAL_MS)]);
      return outcome.then(
        () => ({}),
        (error: unknown) => ({ refusal: String(error) }),
      );
    }
    case 'read':
      return { text: (await $.prompt.read()).text };
    case 'clear':
      await $.prompt.fill({ text: '' });
      return {};
    case 'abort':
      if (turnId === undefined) return { subagents: runningSubagents.size };
      await $.turn.abort({ turnId });
      return {};
  }
}

function post($: Engine, verb: string, body: object) {
  const request = { method: 'POST', socketPath: hub.socket, body: JSON.stringify(body), timeoutMs: POLL_TIMEOUT_MS };
  return $.http.fetch(`${hub.url}/${verb}`, request);
}

function ignore(): void {}

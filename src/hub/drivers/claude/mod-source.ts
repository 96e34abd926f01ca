import path from 'node:path';
import type { LaunchContext } from '../shared/backend';

export const modFiles = (folder: string, plugin: LaunchContext['plugin']): Record<string, string> => ({
  [path.join(folder, '.claude-plugin/plugin.json')]: JSON.stringify({
    name: 'zellij-agents',
    version: '1.0.0',
    description: 'Tells Zellij Agents what this session is doing, and takes its messages.',
  }),
  [path.join(folder, 'hooks/hooks.json')]: JSON.stringify({ modules: ['./register.js'] }),
  [path.join(folder, 'hooks/register.js')]: modSource(plugin),
});

/** Runs inside Claude Code, with no Node. It changes no event, and no handler waits for the hub or the disk. */
const modSource = (plugin: LaunchContext['plugin']): string => `
const plugin = ${JSON.stringify({ ...plugin, spool: path.dirname(plugin.eventPrefix) })};
const RETRY_MS = 500;
const POLL_TIMEOUT_MS = 300000;
const MAX_UNWRITTEN = 1000;

const load = Math.random().toString(36).slice(2, 10);
const unwritten = [];
const subagents = new Set();
let count = 0;
let lastTime = 0;
let turnId;
let hadSubagent = false;
let isEndOwed = false;
let hasAnswered = false;

function report($, name, fields) {
  // The hub sorts events by time.
  lastTime = Math.max(Date.now(), lastTime + 1);
  const json = JSON.stringify({ ...fields, mod_event: name, rz_at: lastTime });
  if (unwritten.length >= MAX_UNWRITTEN) unwritten.splice(1, 1);
  unwritten.push({ json, name: load + String(count++).padStart(8, '0') });
  if (unwritten.length === 1) writeEvents($);
}

async function writeEvents($) {
  try {
    while (unwritten.length > 0) {
      const { json, name } = unwritten[0];
      await $.fs.write(plugin.spool + '/.' + name, json);
      await $.fs.rename(plugin.spool + '/.' + name, plugin.eventPrefix + name);
      unwritten.shift();
    }
  } catch {
    $.clock.after(RETRY_MS, () => writeEvents($));
  }
}

function post($, verb, body) {
  const request = { method: 'POST', socketPath: plugin.socket, body: JSON.stringify(body), timeoutMs: POLL_TIMEOUT_MS };
  return $.http.fetch(plugin.url + '/' + verb, request);
}

async function poll($) {
  let pause = 0;
  try {
    const request = JSON.parse((await post($, 'next', {})).text);
    if (request.id) answer($, request).catch(() => {});
  } catch {
    pause = RETRY_MS * 2;
  }
  $.clock.after(pause, () => poll($));
}

async function answer($, request) {
  const value = await carryOut($, request).catch((error) => ({ error: String(error?.message ?? error) }));
  await post($, 'result', { id: request.id, value });
}

async function carryOut($, request) {
  if (request.type === 'submit') return { refusal: (await $.prompt.submit({ text: request.text, asUser: true })).drop };
  if (request.type === 'read') return { text: (await $.prompt.read()).text };
  if (request.type === 'clear') await $.prompt.fill({ text: '' });
  if (request.type === 'command') return runCommand($, request);
  if (request.type === 'abort' && turnId === undefined) return { subagents: subagents.size };
  if (request.type === 'abort') await $.turn.abort({ turnId });
  return {};
}

// A command that opens a menu returns only once that is closed, so only a quick refusal is waited for.
function runCommand($, { command, args }) {
  const finished = $.command.run({ command, args }).then(
    () => ({}),
    (error) => ({ refusal: String(error?.message ?? error) }),
  );
  return Promise.race([finished, $.clock.sleep(RETRY_MS).then(() => ({}))]);
}

async function reportStart($) {
  const { state } = await $.session.info();
  report($, 'state', state ?? { status: 'idle' });
  const { value } = await $.state.get({ plugin: 'engine', key: 'mode' });
  report($, 'facts', { mode: value });
}

function noteTurnStart($, { agentId, text, turnId: id }) {
  if (agentId !== undefined) {
    subagents.add(agentId);
    hadSubagent = true;
    return;
  }
  turnId = id;
  if (!text.startsWith('<task-notification>') && subagents.size === 0) {
    // A prompt that was typed ahead, so the answer before it was final.
    if (isEndOwed) report($, 'turn-ended', {});
    hadSubagent = false;
  }
  isEndOwed = false;
  hasAnswered = false;
  report($, 'turn-started', {});
}

function noteTurnEnd($, { agentId, reason, answer }) {
  if (agentId !== undefined) return subagents.delete(agentId);
  turnId = undefined;
  // A subagent's result may start another turn, even if the subagent has finished by now.
  isEndOwed = hadSubagent;
  // A turn that a denial ends has the reason "answer" too, but no Stop.
  if (reason !== 'answer' || hasAnswered) report($, 'turn-complete', { reason, answer, may_continue: hadSubagent });
}

async function reportFailure($, failure) {
  const { rateLimits } = await $.session.usage().catch(() => ({ rateLimits: [] }));
  report($, 'hook', { ...failure, rate_limits: rateLimits });
}

export function register(on) {
  on('session.start', ($, e, next) => {
    reportStart($).catch(() => {});
    $.clock.after(0, () => poll($));
    return next(e);
  });
  on('session.state', ($, e, next) => {
    report($, 'state', e);
    if (e.status === 'waiting') hasAnswered = false;
    return next(e);
  });
  on('session.stop', ($, e, next) => (report($, 'stop', {}), next(e)));
  on('session.measure', ($, e, next) => (report($, 'facts', e.context), next(e)));
  on('state.set', { plugin: 'engine', key: 'mode' }, ($, e, next) => (report($, 'facts', { mode: e.value }), next(e)));
  on('turn.start', ($, e, next) => (noteTurnStart($, e), next(e)));
  on('turn.complete', ($, e, next) => (noteTurnEnd($, e), next(e)));
  on('classic.Interrupt', ($, e, next) => (report($, 'hook', e), next(e)));
  on('classic.StopFailure', ($, e, next) => (reportFailure($, e), next(e)));
  on('classic.Stop', ($, e, next) => ((hasAnswered = true), next(e)));
  on('prompt.submit', async ($, e, next) => {
    if (e.turnId === undefined) isEndOwed = false;
    const result = await next(e);
    if (result.drop !== undefined && turnId === undefined) report($, 'dropped', { reason: result.drop });
    return result;
  });
}
`;

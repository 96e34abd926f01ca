// Traffic, while everything that can break does. RZ_FAULT_SEED picks the faults, and RZ_FAULT_MESSAGES the length.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { signal } from '../support/processes.mjs';
import { recorderCommand, submitted } from '../support/recording';
import { sandbox } from '../support/sandbox';

const SEED = Number(process.env.RZ_FAULT_SEED ?? 1);
const MESSAGES = Number(process.env.RZ_FAULT_MESSAGES ?? 100);
const IS_LONG = MESSAGES >= 1000;
const [boxed, plain] = [
  ['box1', 'box2'],
  ['plain1', 'plain2'],
];
const names = [...boxed, ...plain];

function randomFrom(seed) {
  let state = seed;
  return (below) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
}

function faultsOf(box, random, deaths) {
  const kill = (pattern, how = 'SIGKILL') => {
    const victims = box.processes().filter(({ command }) => pattern.test(command));
    for (const { pid } of victims) signal(pid, how);
  };
  const server = /zellij --server/;
  const anyone = () => names[random(names.length)];
  return {
    hub: () => kill(/ hub run$/),
    pipe: () => kill(/^\S*zellij \S+ action pipe/),
    route: () => box.ask(random(3) === 0 ? 'bridge.disable' : 'bridge.enable').catch(() => {}),
    async agent() {
      const name = anyone();
      deaths[name]++;
      kill(new RegExp(`recorder\\.mjs .*/${name}\\.jsonl$`));
      await sleep(random(400));
    },
    async zellij() {
      for (const name of names) deaths[name]++;
      kill(server);
      await sleep(random(400));
    },
    async freeze() {
      kill(server, 'SIGSTOP');
      // Past the deadline of a call, now and then.
      await sleep(IS_LONG && random(6) === 0 ? 12_000 : 300 + random(1200));
      kill(server, 'SIGCONT');
    },
    async client() {
      await box.openTerminal('rows 40 cols 140');
      await sleep(random(500));
      kill(/^zellij attach main/, random(2) === 0 ? 'SIGKILL' : 'SIGTERM');
    },
    async typing() {
      const name = anyone();
      for (const keys of ['typed', '\r']) await box.type(name, keys).then(() => sleep(random(300)));
    },
  };
}

/** As the person would, until every agent runs again. */
async function revive(box) {
  const areRunning = async () => {
    const rows = (await box.ask('pane.list')).filter(({ name }) => name);
    const down = rows.filter(({ status }) => status === 'exited' || status === 'stopped');
    for (const { name } of down) await box.ask('agent.resume', { session: 'main', target: name });
    return rows.length === names.length && down.length === 0;
  };
  await expect.poll(areRunning, { timeout: 60_000, interval: 100 }).toBe(true);
}

/** Resolves once it is accepted. Its id makes a repeat harmless. */
async function send(box, request) {
  for (let tries = 0; ; tries++) {
    try {
      return await box.ask('message.send', { session: 'main', ...request });
    } catch (error) {
      if (tries === 50) throw error;
      await sleep(100);
    }
  }
}

const megabytesOf = (pid) => /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;

test(
  `with the seed ${SEED}, each of ${MESSAGES} messages arrives once or is shown as not delivered`,
  { timeout: 180_000 + MESSAGES * 400 },
  async () => {
    const box = sandbox();
    const rules = "screen: { input: { prompt: '^> ?', above: '^={8}', below: '^={8}' }, working: '^working' }";
    box.configure(`backends:\n  boxed:\n    spawn: { cmd: [env, RECORDER_BOX=1] }\n    ${rules}\n`);
    await box.startSession('pipe');
    for (const name of names) {
      const command = [...(boxed.includes(name) ? ['boxed'] : []), ...recorderCommand(box, name)];
      await box.ask('agent.spawn', { name, command, bootstrap: false });
    }

    const deaths = Object.fromEntries(names.map((name) => [name, 0]));
    const random = randomFrom(SEED);
    const faults = faultsOf(box, random, deaths);
    const [sent, happened, memory] = [[], [], []];
    const pendingAt = async (name) => (await box.row(name).catch(() => undefined))?.pending ?? 0;
    // The short form spreads its messages over one of each fault.
    const allowed = () => (IS_LONG ? MESSAGES : (MESSAGES * (happened.length + 1)) / Object.keys(faults).length);
    const traffic = names.map(async (target) => {
      while (sent.length < MESSAGES) {
        if (sent.length >= allowed()) await sleep(20);
        else {
          const id = `m${String(sent.length).padStart(6, '0')}`;
          sent.push({ id, target });
          const { state } = await send(box, { id, target, text: `<${id}>` });
          if (state !== 'delivered' || !IS_LONG) await sleep(state === 'delivered' ? 60 : 200);
          while (IS_LONG && state !== 'delivered' && (await pendingAt(target)) > 20) await sleep(200);
        }
      }
    });
    let deck = [];
    while (sent.length < MESSAGES || happened.length < Object.keys(faults).length) {
      if (deck.length === 0) deck = Object.keys(faults);
      const [kind] = deck.splice(random(deck.length), 1);
      await sleep(100 + random(IS_LONG ? 3000 : 300));
      // One hub serves the second half, so that its memory can be watched.
      const isWatched = IS_LONG && sent.length > MESSAGES / 2;
      if (isWatched) memory.push(megabytesOf((await box.ask('hub.status')).pid));
      if (isWatched && kind === 'hub') continue;
      await faults[kind]();
      happened.push(kind);
      await revive(box);
    }
    await Promise.all(traffic);
    const isDrained = async () => {
      await revive(box);
      const rows = (await box.ask('pane.list')).filter(({ pending }) => pending > 0);
      // What the person began to type may still be in a box, and they send it.
      for (const { name, held_reason } of rows) if (/input box/.test(held_reason ?? '')) await box.type(name, '\r');
      return rows.map(({ held_reason }) => held_reason);
    };
    await expect.poll(isDrained, { timeout: 120_000 }).toEqual([]);

    const stored = new Map((await box.ask('message.log', { session: 'main' })).map((message) => [message.id, message]));
    const missing = [];
    for (const name of names) {
      const got = submitted(box, name).flatMap((line) => line.match(/(?<=<|\\u003c)m\d{6}/g) ?? []);
      const own = sent.filter(({ target }) => target === name).map(({ id }) => id);
      // In the order in which they were sent, so with none twice and none that is another's.
      const arrived = new Set(got);
      expect(got, `${name}, after ${happened.slice(-20)}`).toEqual(own.filter((id) => arrived.has(id)));
      const lost = own.filter((id) => !arrived.has(id) && stored.get(id).state === 'delivered');
      // A program with no input box can die with one message written to it and unread, which nothing shows.
      expect(lost.length, `${name} lacks ${lost}`).toBeLessThanOrEqual(plain.includes(name) ? deaths[name] : 0);
      missing.push(...lost);
    }
    const undelivered = sent.map(({ id }) => stored.get(id)).filter(({ state }) => state !== 'delivered');
    expect(undelivered.filter(({ state, reason }) => !['failed', 'unconfirmed'].includes(state) || !reason)).toEqual(
      [],
    );
    expect(undelivered.length).toBeLessThanOrEqual(happened.length * names.length);

    if (IS_LONG) {
      const [, middle, last] = [0, 1, 2].map((third) => {
        const part = memory.slice((third * memory.length) / 3, ((third + 1) * memory.length) / 3);
        return Math.round(part.toSorted((a, b) => a - b)[Math.floor(part.length / 2)]);
      });
      console.log({
        faults: happened.length,
        undelivered: undelivered.length,
        unread: missing.length,
        megabytes: [middle, last],
      });
      expect(last - middle).toBeLessThan(10);
    }
    await box.ask('session.kill', { session: 'main' });
    await box.ask('hub.stop');
    await expect.poll(() => box.processes()).toEqual([]);
  },
);

import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { pathsFor } from '../../../src/common/paths';
import { agentIdInCommand } from '../../../src/hub/base/agent-files';
import { openStore } from '../../../src/hub/base/store/store';
import { builtInBackends } from '../../../src/hub/drivers/registry';
import { serve } from '../../../src/hub/server/connection';
import { startHub } from '../../../src/hub/server/hub';
import { traceOf } from '../../../src/protocol/errors';
import { TestUser } from '../test-user';
import { TestClock } from './clock';
import { InProcessClient, startCommand } from './commands';
import { MemoryPanes, MemoryZellij } from './memory-panes';
import { Program } from './program';
import { ScriptedAgent } from './scripted-agent';
import { scriptedBackend } from './scripted-backend';
import { shellWords } from './shell-words';

globalThis.RZ_BUILD = { version: '0.0.0', built_at: 0 };

/** A hub of the test's own, with the session "main". */
export async function hubWithSession(options) {
  const hub = testHub(options);
  await hub.ask('session.create', { name: 'main' });
  return hub;
}

/** Like the real one, it starts at the first call. `state` is for a state folder on another disk. */
export function testHub({ state } = {}) {
  const hub = new TestHub(state);
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') console.log(hub.describe());
    await hub.close();
    expect(hub.scriptFailures).toEqual([]);
  });
  return hub;
}

/** The hub in this process, with real SQLite and git. Its panes, and the programs in them, are in memory. */
export class TestHub extends TestUser {
  clock = new TestClock();
  panes = new MemoryPanes((pane, command) => this.startProgram(pane, command));
  /** Of the scripted agents that start from now on. */
  traits = {};
  /** The class that plays each program. Any other is played by Program. */
  players = {};
  logged = [];
  scriptFailures = [];

  constructor(state) {
    super();
    if (state !== undefined) this.env.RZ_HOME = state;
    this.paths = pathsFor(this.env);
    mkdirSync(this.paths.hookSpool, { recursive: true });
    this.install('scripted', ScriptedAgent);
    this.install('recorder', Program);
    // The hub runs git with the environment of its process.
    for (const [name, value] of Object.entries(this.env)) vi.stubEnv(name, value);
  }

  /** Puts a program on PATH, where it is found but never run. */
  install(name, player) {
    this.write(`bin/${name}`, '', { mode: 0o755 });
    this.players[name] = player;
  }

  start() {
    if (this.isClosed) return new Promise(() => {});
    return (this.running ??= this.launch());
  }

  async launch() {
    await this.stopping;
    const { paths, clock } = this;
    const note = (text) => void (clock.isHalted || this.logged.push(text));
    const log = { info: note, error: (attempt, error) => note(`[error] Could not ${attempt}: ${traceOf(error)}`) };
    const store = openStore(paths.database, clock);
    const zellij = new MemoryZellij(this.panes);
    const backends = [scriptedBackend((id) => this.programOf(id)), ...builtInBackends];
    // A moment for the answer to the request that asked for this.
    const onStopAsked = () => clock.after(50, () => void this.stop());
    const hub = await startHub({ paths, clock, log, store, zellij, builtInBackends: backends, onStopAsked });
    const sockets = new Set();
    const server = createServer((socket) => {
      sockets.add(socket.on('close', () => sockets.delete(socket)));
      serve(socket, hub.dispatch);
    });
    rmSync(paths.socket, { force: true });
    await once(server.listen(paths.socket), 'listening');
    return { ...hub, store, zellij, server, sockets };
  }

  /** In the middle of whatever it is doing. The panes and the store stay, and the next call starts another hub. */
  async stop() {
    const { running } = this;
    this.running = undefined;
    if (running) this.stopping = running.then((hub) => this.shutDown(hub));
    await this.stopping;
  }

  shutDown({ stop, store, zellij, server, sockets }) {
    zellij.isCutOff = true;
    this.clock.halt();
    this.clock = new TestClock(this.clock.aheadMs);
    stop();
    server.close();
    for (const socket of sockets) socket.destroy();
    store.close();
  }

  async restart() {
    await this.stop();
    await this.start();
  }

  client({ kind = 'cli', cwd = this.project, env } = {}) {
    return new InProcessClient(this, { kind, cwd, env: { ...this.env, ...env } });
  }

  /** An object as the last argument holds `cwd`, `env` and `input`. */
  rz(...args) {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {};
    return startCommand(this.client(options), args, options);
  }

  async ask(operation, input = {}, options = {}) {
    const client = this.client(options);
    return client.call(operation, input).finally(() => client.close());
  }

  /** One connection that stays open, as a window's does. */
  async connect({ onChange = () => {}, ...options } = {}) {
    const client = this.client(options);
    const connection = await client.connect();
    connection.onChange(onChange);
    return { call: (operation, input) => connection.call(operation, input), close: () => client.close() };
  }

  /** Resolves once the hub has noticed that every client has hung up. */
  async untilNoClient() {
    const { sockets } = await this.start();
    await expect.poll(() => sockets.size).toBe(0);
  }

  /** A scripted agent CLI that is ready for its first prompt. */
  async spawnAgent(name, traits = {}, request = {}) {
    const usual = this.traits;
    this.traits = { ...usual, ...traits };
    return this.spawn({ name, command: ['scripted'], ...request }).finally(() => (this.traits = usual));
  }

  /** A plain program, which keeps what it is given. */
  spawnRecorder(name, request = {}) {
    return this.spawn({ name, command: ['recorder'], bootstrap: false, ...request });
  }

  async spawn(request) {
    const { id } = await this.clock.hurry(this.ask('agent.spawn', { wait_seconds: 600, ...request }));
    return this.programOf(id);
  }

  /** What runs in the pane of this agent, or in the pane of this id, once it is there. */
  async programIn(name) {
    await expect.poll(async () => (await this.row(name))?.pane_id, { message: `the pane of ${name}` }).toBeTruthy();
    const { session, pane_id } = await this.row(name);
    return this.panes.find({ session, pane: Number(pane_id.replace('terminal_', '')) }).program;
  }

  programOf(id) {
    return this.panes.all().findLast(({ program }) => program?.id === id)?.program;
  }

  startProgram(pane, command) {
    const id = agentIdInCommand(this.paths, command?.join(' '));
    const [file = 'bash', ...args] = id === undefined ? (command ?? []) : commandIn(command[1]);
    const Player = this.players[path.basename(file)] ?? Program;
    const program = new Player(this, pane, { id, args });
    program.leaveEvent({ rz_script: 'launched' });
    program.start();
    return program;
  }

  /** Runs what a test has told a program to do. If that throws, the test fails. */
  runScript(script) {
    setImmediate(async () => {
      try {
        await script();
      } catch (error) {
        if (!this.isClosed) this.scriptFailures.push(traceOf(error));
      }
    });
  }

  describe() {
    const screens = this.panes.all().map(({ id, program }) => `--- terminal_${id}\n${program.lines().join('\n')}`);
    return [...this.logged, ...screens.map((screen) => screen.slice(0, 1500))].join('\n');
  }

  async close() {
    this.isClosed = true;
    for (const { program } of this.panes.all()) program.hasEnded = true;
    await this.stop();
    await super.close();
    vi.unstubAllEnvs();
  }
}

/** The command that a launch script runs: its second for a new conversation, and its first to resume one. */
function commandIn(script) {
  const [, resuming, fresh] = /if \$resuming; then\n([^]*)\n {2}else\n([^]*)\n {2}fi\n/.exec(
    readFileSync(script, 'utf8'),
  );
  const words = shellWords(existsSync(path.join(path.dirname(script), 'conversation')) ? resuming : fresh);
  return words.slice(words.findIndex((word) => !/^\w+=/.test(word)));
}

import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { endProcessesOf, processesOf } from './processes.mjs';
import { tools } from './tools';

/**
 * A user of their own: home, state, Zellij sockets, and an environment with nothing of this machine's in it.
 * A subclass says how to run a command (`rz`) and how to call an operation (`ask`).
 */
export class TestUser {
  folder = realpathSync(mkdtempSync(`${tools.scratch}/`));
  home = path.join(this.folder, 'home');
  project = path.join(this.folder, 'project');
  bin = path.join(this.folder, 'bin');
  env = {
    HOME: this.home,
    // With a space and a quote, as on macOS and in some user names.
    RZ_HOME: path.join(this.folder, "rz's state"),
    ZELLIJ_SOCKET_DIR: path.join(this.folder, 'z'),
    TMPDIR: path.join(this.folder, 'tmp'),
    PATH: `${this.bin}:/usr/bin:/bin`,
    SHELL: '/bin/bash',
    TERM: 'xterm-256color',
    LANG: 'C.UTF-8',
    // The agent CLIs are started again and again.
    NODE_COMPILE_CACHE: path.join(tools.privateScratch, 'compiled'),
  };
  cleanups = [];

  constructor() {
    for (const folder of [this.project, this.bin, this.env.TMPDIR]) mkdirSync(folder);
  }

  write(file, text, options = {}) {
    const absolute = path.resolve(this.folder, file);
    mkdirSync(path.dirname(absolute), { recursive: true });
    writeFileSync(absolute, text, options);
    return absolute;
  }

  read(file) {
    const absolute = path.resolve(this.folder, file);
    return existsSync(absolute) ? readFileSync(absolute, 'utf8') : undefined;
  }

  configure(yaml) {
    return this.write(path.join(this.env.RZ_HOME, 'config.yaml'), yaml);
  }

  run(program, args, { env, ...options } = {}) {
    const stdin = options.input === undefined ? 'ignore' : 'pipe';
    return execa(program, args, {
      cwd: this.project,
      env: { ...this.env, ...env },
      extendEnv: false,
      reject: false,
      stdin,
      ...options,
    });
  }

  async ok(...args) {
    const { exitCode, stdout, stderr } = await this.rz(...args);
    expect(exitCode, `rz ${args.join(' ').slice(0, 200)}: ${stderr}`).toBe(0);
    return stdout;
  }

  async json(...args) {
    return JSON.parse(await this.ok('--json', ...args));
  }

  /** Options that make a call come from this agent's pane. */
  as(agent) {
    return { env: { RZ_AGENT_ID: agent.id } };
  }

  async row(name) {
    return (await this.ask('pane.list')).find((row) => row.name === name || row.pane_id === name);
  }

  async untilStatus(name, status) {
    await expect.poll(async () => (await this.row(name))?.status, { message: `the status of ${name}` }).toBe(status);
  }

  message(id) {
    return this.ask('message.show', { id });
  }

  async untilState(id, state) {
    await expect.poll(() => this.message(id)).toMatchObject({ state });
  }

  async untilScreen(name, pattern) {
    await expect.poll(async () => (await this.ask('pane.dump', { target: name })).text).toMatch(pattern);
  }

  processes() {
    return processesOf(this.folder);
  }

  async close() {
    for (const cleanup of this.cleanups) await cleanup();
    await endProcessesOf(this.folder);
    for (const folder of [this.env.RZ_HOME, this.folder])
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

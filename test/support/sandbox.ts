import { readdirSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { connectToHub } from './hub-connection';
import { TestUser } from './test-user';
import { root, tools } from './tools';

/** With RZ_TEST_ROUTE=pipe, every session of the tests gets the bridge. */
export const route = process.env.RZ_TEST_ROUTE ?? 'cli';

/** A sandbox with the session "main", gone when the test ends. */
export async function sandboxWithSession() {
  const box = sandbox();
  await box.startSession();
  return box;
}

export function sandbox() {
  const box = new Sandbox();
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') console.log(await box.describe());
    await box.close();
  });
  return box;
}

/** One sandbox with a session for all of a file's tests, cleared of agents, files and config after each. */
export function sharedSandbox(prepare = () => {}) {
  const box = new Sandbox();
  beforeAll(async () => {
    prepare(box);
    await box.startSession();
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') console.log(await box.describe());
    for (const { id } of await box.ask('pane.list')) if (id) await box.ask('pane.close', { target: id });
    const recordings = readdirSync(box.folder).filter((name) => name.endsWith('.jsonl'));
    for (const file of [...recordings, ...readdirSync(box.project).map((name) => `project/${name}`)])
      rmSync(path.join(box.folder, file), { recursive: true });
    box.configure('');
    // Falling back would hide a bridge that does not work.
    if (!box.breaksPipe) expect(box.read(path.join(box.env.RZ_HOME, 'hub.log'))).not.toContain('did not make a write');
  });
  afterAll(() => box.close());
  return box;
}

/** A user with real Zellij, whose rz and hub are processes. */
export class Sandbox extends TestUser {
  constructor() {
    super();
    symlinkSync(tools.rzNode ?? tools.node, path.join(this.bin, 'node'));
    symlinkSync(tools.zellij, path.join(this.bin, 'zellij'));
    this.write(
      'home/.config/zellij/config.kdl',
      'show_startup_tips false\nshow_release_notes false\nserialization_interval 1\nsimplified_ui true\n',
    );
    this.write('home/.bashrc', "PS1='$ '\n");
  }

  /** An object as the last argument holds options for the process. */
  rz(...args) {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {};
    return this.run(tools.rzNode ?? tools.node, [path.join(root, 'dist/rz.js'), ...args], options);
  }

  /** Starts rz, and gives what it has printed so far. */
  background(...args) {
    const running = this.rz(...args);
    let printed = '';
    running.stdout.on('data', (chunk) => (printed += chunk));
    return { running, printed: () => printed };
  }

  async startSession(usualRoute = 'cli') {
    await this.ok('session', 'new', 'main');
    if ((process.env.RZ_TEST_ROUTE ?? usualRoute) === 'pipe') await this.ok('bridge', 'enable');
  }

  /** For what is asked again and again. It spares a process, and starts a hub as rz would. */
  async ask(operation, input = {}) {
    const once = async () => {
      const call = await connectToHub(this);
      return call(operation, input).finally(call.close);
    };
    return once().catch(async (error) => {
      // The hub's own refusals carry a code.
      if (error.data) throw error;
      await this.ok('hub', 'start');
      return once();
    });
  }

  async zellij(...args) {
    return (await this.run('zellij', args)).stdout;
  }

  /** An action on the session "main", as the person might take it. */
  async action(...args) {
    // When calls collide, Zellij may deny that the session exists, and does nothing.
    for (let tries = 0; tries < 10; tries++) {
      const { stdout, stderr } = await this.run('zellij', ['--session', 'main', 'action', ...args]);
      if (!/not found|no active session/i.test(stderr)) return stdout;
    }
    throw new Error('The session "main" is not running.');
  }

  /** Asks again when Zellij gives no answer, or another call's. */
  async query(...args) {
    const shape = { 'list-panes': /^\[\n/, 'list-clients': /^CLIENT_ID/ }[args[0]] ?? /^(?!\[\n|CLIENT_ID)[^]/;
    let answer;
    await expect.poll(async () => (answer = await this.action(...args))).toMatch(shape);
    return answer;
  }

  async panes() {
    return JSON.parse(await this.query('list-panes', '--json')).filter((pane) => !pane.is_plugin);
  }

  async type(name, keys) {
    const pane = name.startsWith('terminal_') ? name : (await this.row(name)).pane_id;
    await this.action('write', '--pane-id', pane, ...[...Buffer.from(keys)].map(String));
  }

  async focusedPanes() {
    return (await this.query('list-clients'))
      .split('\n')
      .slice(1)
      .map((line) => line.split(/\s+/)[1]);
  }

  /** Attaches a terminal to the session "main". */
  async attach(size = 'rows 40 cols 140') {
    const before = (await this.focusedPanes()).length;
    await this.openTerminal(size);
    await expect.poll(() => this.focusedPanes()).toHaveLength(before + 1);
  }

  async openTerminal(size, attach = 'zellij attach main') {
    const command = `stty ${size}; exec ${attach}`;
    const args =
      process.platform === 'linux' ? ['-qfc', command, '/dev/null'] : ['-q', '/dev/null', 'sh', '-c', command];
    // A call of the hub's that meets the attaching client can turn it away or knock it out. The person would try again.
    let shown;
    for (let tries = 0; tries < 5; tries++) {
      const client = this.run('script', args, { stdin: 'pipe' });
      shown = '';
      const drawn = new Promise((resolve) =>
        client.stdout.on('data', (chunk) => (shown += chunk).length > 5000 && resolve('drawn')),
      );
      if ((await Promise.race([drawn, client, sleep(10_000, 'stuck', { ref: false })])) === 'drawn') return;
      client.kill('SIGKILL');
    }
    throw new Error(`No terminal could attach. The last one showed ${JSON.stringify(shown.slice(-300))}`);
  }

  async hubPid() {
    return (await this.json('hub', 'status')).pid;
  }

  /** What helps to understand a failure. */
  async describe(...names) {
    const rows = JSON.parse((await this.rz('--json', 'list')).stdout || '[]');
    const parts = [this.read(path.join(this.env.RZ_HOME, 'hub.log'))];
    for (const { pane_id, session, name } of Array.isArray(rows)
      ? rows.filter((row) => names.length === 0 || names.includes(row.name)).slice(0, 4)
      : []) {
      if (name) parts.push((await this.rz('explain', '--session', session, name)).stdout);
      const screen = pane_id ? (await this.rz('dump', '--session', session, pane_id, '--last', '40')).stdout : '';
      parts.push(
        `--- ${pane_id}\n${screen
          .replace(/ +$/gm, '')
          .replace(/\n+/g, '\n')
          .replace(/(.)\1{20,}/g, '$1$1…')}`,
      );
    }
    return parts.join('\n');
  }
}

// A window takes long to open, so the tests of one worker share it. All else is each test's own:
// the hub with its store, Zellij, the home and the project. A test that fails takes the window with it.
import { cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { test as base, vi } from 'vitest';
import { pathsFor } from '../../src/common/paths';
import { shellQuote } from '../../src/common/text';
import { installAgentCli } from '../support/agent-clis';
import { signal } from '../support/processes.mjs';
import { Sandbox } from '../support/sandbox';
import { startScriptedModel } from '../support/scripted-model';
import { tools } from '../support/tools';
import { keepPathInLoginShells, openWorkbench } from './open-workbench';

const WINDOWS_FOLDERS = ['editor', 'tmp', 'pristine'];
const WINDOWS_PROCESS = /code-server|chrom|language-server\.js/i;

/** Each test gets `code`, a window that shows our sidebar; `box`, its empty sandbox; and the agent CLIs' `model`. */
export const test = base.extend({
  worker: [
    // eslint-disable-next-line no-empty-pattern -- vitest reads what a fixture needs from this pattern.
    async ({}, use) => {
      const worker = { shared: undefined };
      await use(worker);
      await worker.shared?.box.close();
    },
    { scope: 'worker' },
  ],
  async shared({ worker, task }, use) {
    const earlier = worker.shared;
    worker.shared = undefined;
    const box = earlier?.box ?? new Sandbox();
    const shared = await (earlier ? renew(earlier) : open(box)).catch(async (error) => {
      await box.close();
      throw error;
    });
    await use(shared);
    if (task.result?.state === 'fail') await reportFailure(task, shared).finally(() => box.close());
    else worker.shared = shared;
  },
  box: ({ shared }, use) => use(shared.box),
  code: ({ shared }, use) => use(shared.code),
  model: ({ shared }, use) => use(shared.model),
});

/** The session "main", with a demo agent for each name. */
export async function startTeam(box, ...names) {
  await box.startSession();
  for (const name of names) await box.ask('agent.spawn', { name, command: ['demo'], wait_seconds: 60 });
}

export async function reportFailure(task, { box, code }) {
  await code.screenshot(`failed ${task.name.replace(/\W+/g, ' ').slice(0, 40)}`);
  console.log(await box.describe());
}

async function open(box) {
  const model = await startScriptedModel();
  for (const id of ['claude', 'codex']) installAgentCli(box, id, model);
  // With this, and a terminal that tells its colours, Codex draws another input box.
  box.env.COLORTERM = 'truecolor';
  wrapZellij(box);
  keepPathInLoginShells(box);
  for (const name of testsFolders(box)) copy(path.join(box.folder, name), path.join(box.folder, 'pristine', name));

  const code = await openWorkbench(box);
  await untilReady({ box, code });
  return { box, code, model };
}

/** The real Zellij, with a line in the file `calls` for each call. The file `turn-away` makes it turn one client away. */
function wrapZellij(box) {
  const lines = [
    '#!/bin/sh',
    `echo "$*" >>${box.folder}/calls`,
    `case " $* " in *" attach "*) rm ${box.folder}/turn-away 2>/dev/null && exit ;; esac`,
    `exec ${shellQuote(tools.zellij)} "$@"`,
  ];
  rmSync(path.join(box.bin, 'zellij'));
  box.write('bin/zellij', `${lines.join('\n')}\n`, { mode: 0o755 });
}

async function renew(shared) {
  const { box, code, model } = shared;
  await code.clear();
  // The window starts another hub as soon as this one has ended, so it is only frozen until the folders are ready.
  const { pid: hub } = await box.ask('hub.status');
  signal(hub, 'SIGSTOP');
  const endOthers = () => {
    const others = box.processes().filter(({ pid, command }) => pid !== hub && !WINDOWS_PROCESS.test(command));
    for (const { pid } of others) signal(pid, 'SIGKILL');
    return others.length === 0;
  };
  await vi.waitUntil(endOthers, { timeout: 30_000, interval: 20 });

  // The window watches the project's folder, so the folder itself stays.
  const inProject = readdirSync(box.project).map((name) => `project/${name}`);
  for (const name of [...testsFolders(box), ...inProject]) rmSync(path.join(box.folder, name), { recursive: true });
  copy(path.join(box.folder, 'pristine'), box.folder);
  model.reset();
  signal(hub, 'SIGKILL');

  await untilReady(shared);
  return shared;
}

async function untilReady({ box, code }) {
  await code.showViews('Agents', 'Chat');
  await vi.waitUntil(() => existsSync(pathsFor(box.env).socket), { timeout: 60_000 });
  await code.sidebar.getByText('No Zellij session is running').waitFor();
  await code.clearNotifications();
}

const testsFolders = (box) => readdirSync(box.folder).filter((name) => ![...WINDOWS_FOLDERS, 'project'].includes(name));

const copy = (from, to) => cpSync(from, to, { recursive: true, verbatimSymlinks: true });

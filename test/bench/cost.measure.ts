import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { connectToHub } from '../support/hub-connection';
import { sandbox, sandboxWithSession } from '../support/sandbox';
import { tools } from '../support/tools';
import { openWorkbench } from '../editor/open-workbench';
import { against, measure, ms, now, print, runBare, spreadOf, timed } from './figures';
import { numbered, rz, startRecorders } from './team';

const IDLE_SECONDS = { settle: 45, count: 48 };
const TICKS_PER_SECOND = 100;

/** Its own, its ended children's, and those of the children that still run. */
function ticksOf(pid) {
  const stat = spawnSync('cat', [`/proc/${pid}/stat`], { encoding: 'utf8' })
    .stdout.replace(/.*\) /s, '')
    .split(' ');
  const children = spawnSync('pgrep', ['-P', pid], { encoding: 'utf8' }).stdout.split('\n').filter(Boolean);
  return [...stat.slice(11, 15).map(Number), ...children.map(ticksOf)].reduce((sum, ticks) => sum + ticks, 0);
}

test('calls, hooks and an idle hub', async () => {
  const box = await sandboxWithSession();
  // Half have hooks, and half are known only by their screens.
  await startRecorders(box, numbered('r', 10));
  for (const name of numbered('d', 10)) await box.ask('agent.spawn', { name, command: ['demo'] });
  let onChange = () => {};
  const window = await connectToHub(box, { kind: 'editor', onChange: (change) => onChange(change) });
  await window('hub.watch', {});
  const { pid } = await box.ask('hub.status');

  const rows = [];
  for (const route of ['cli', 'pipe']) {
    if (route === 'pipe') await box.ok('bridge', 'enable');
    await sleep(IDLE_SECONDS.settle * 1000);
    const before = ticksOf(pid);
    await sleep(IDLE_SECONDS.count * 1000);
    const share = (100 * (ticksOf(pid) - before)) / TICKS_PER_SECOND / IDLE_SECONDS.count;
    const megabytes = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
    rows.push([`Idle on the ${route} route`, against(share, 1, '%'), against(megabytes, 100, ' MB')]);
  }
  await box.ok('bridge', 'disable');

  const { id } = await box.row('d1');
  const hook = (event) => runBare(box, ['/bin/sh', path.join(box.env.RZ_HOME, 'hook'), id], {}, JSON.stringify(event));
  const shown = async (round) => {
    const tool = { hook_event_name: 'PreToolUse', tool_name: 'Bash', tool_input: { command: `step${round};` } };
    const seen = new Promise((resolve) => {
      onChange = (change) => JSON.stringify(change).includes(`step${round};`) && resolve(now());
    });
    const startedAt = now();
    await hook(tool);
    return (await seen) - startedAt;
  };
  const { node, list, call } = await measure(30, {
    node: timed(() => runBare(box, [tools.node, '-e', '0'])),
    list: timed(() => runBare(box, [...rz, 'list'])),
    call: timed(() => hook({ hook_event_name: 'Stop' })),
  });
  const { event } = await measure(30, { event: shown });
  print('Cost, with 20 agents and a window open: median (95th percentile)', [
    ...rows,
    ['node -e 0', ms(node), ''],
    ['rz list', ms(list), against(list.median / node.median, 1.5, ' times')],
    ['A hook call', ms(call), against(call.median / node.median, 1.5, ' times')],
    ['A hook event, to an open client', ms(event), against(event.median, 100, ' ms')],
  ]);
});

test('the extension', async () => {
  const box = sandbox();
  await box.startSession();
  const code = await openWorkbench(box);
  const times = [];
  for (let round = 0; round < 5; round++) {
    await code.reload();
    await code.command('Developer: Show Running Extensions');
    const entry = code.page.locator('.runtime-extensions-editor .monaco-list-row').filter({ hasText: 'Zellij Agents' });
    await code.shows(entry, /Activation: \d+ms/);
    times.push(Number(/Activation: (\d+)ms/.exec(await entry.innerText())[1]));
    await code.command('View: Close All Editors');
  }
  expect(times).toHaveLength(5);
  const [activation, megabytes] = [spreadOf(times), statSync(tools.vsix).size / 1e6];
  print('The extension', [
    ['Activation, as VS Code reports it', ms(activation), against(activation.median, 100, ' ms')],
    ['VSIX', '', against(megabytes, 2, ' MB')],
  ]);
});

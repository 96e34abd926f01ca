// Zellij's command line, caught at a bad moment.
import { expect, test } from 'vitest';
import { parsePaneName } from '../../src/protocol/names';
import { CliRoute } from '../../src/zellij/cli-route';
import { CommandLine } from '../../src/zellij/command-line';
import { spawnRecorder } from '../support/recording';
import { sandbox, sandboxWithSession } from '../support/sandbox';
import { tools } from '../support/tools';

test('a dialog that is caught half drawn is still a dialog', async () => {
  const box = sandbox();
  // The real Zellij, with one screen cut short when asked.
  const cut = `[ "$3" = dump-screen ] && rm "${box.folder}/cut" 2>/dev/null && { "${tools.zellij}" "$@" | sed 1q; exit; }`;
  box.env.RZ_ZELLIJ = box.write('bin/cutting', `#!/bin/sh\n${cut}\nexec "${tools.zellij}" "$@"\n`, { mode: 0o755 });
  await box.ok('session', 'new', 'main');
  await box.ok('spawn', 'demo');
  await box.ok('send', 'demo', 'permission');
  await box.untilScreen('demo', /1\. Yes/);
  await box.untilStatus('demo', 'needs-input');
  box.write('cut', '');
  expect(await box.ask('agent.explain', { target: 'demo' })).toMatchObject({ evidence: { screen: 'a dialog' } });
  expect(box.read('cut')).toBeUndefined();
});

test('an Enter that is confirmed before its call is back is not pressed again', async () => {
  const box = await sandboxWithSession();
  const scribe = await spawnRecorder(box, 'scribe');
  const zellij = new CommandLine(tools.zellij, '0.45.1', box.env.ZELLIJ_SOCKET_DIR, box.env);
  const cli = new CliRoute(zellij, box.env.TMPDIR);
  const confirming = setInterval(() => cli.forget('key'));
  const outcome = await cli.write('key', { session: 'main', pane: parsePaneName(scribe.pane_id) }, { keys: 'once\r' });
  clearInterval(confirming);
  await box.ok('send', '--raw', 'scribe', 'end');
  await expect.poll(scribe.lines).toEqual(['once', 'end']);
  expect([outcome, cli.hasBegun('key')]).toEqual(['written', false]);
});

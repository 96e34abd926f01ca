import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox';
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

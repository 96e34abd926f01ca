// The hub is killed, or its pipe broken, at each step of the delivery path.
// The real Zellij does all the work: a wrapper only picks the moment.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { pathsFor } from '../../src/protocol/paths';
import { spawnRecorder } from '../support/recording';
import { route, sandbox } from '../support/sandbox';
import { root, tools } from '../support/tools';

async function sandboxWithTripwire() {
  const box = Object.assign(sandbox(), { breaksPipe: true });
  const wire = path.join(box.folder, 'tripwire');
  const { pid, receipts } = pathsFor(box.env);
  const onTheCommandLine = `
trip() {
  [ -e "${wire}" ] && read -r moment needs <"${wire}" && [ "$moment" = "$1" ] && [ -e "${wire}.$needs" ] || return 0
  mv "${wire}" "${wire}.tripped" && kill -9 "$(cat "${pid}")"
}
trip "before-$3"
"${tools.zellij}" "$@"
status=$?
touch "${wire}.$3"
trip "after-$3"
exit $status`;
  const inThePipe = `
[ "$3" = pipe ] && grep -qs pipe "${wire}.tripped" && exit 1
case "$4 $6" in
  --name=zellij-agents-*) exec node "${root}/test/support/tripwire.mjs" "${wire}" "${pid}" "${receipts}" "${tools.zellij}" "$@" ;;
  *listen*) echo $$ >"${wire}.listener" ;;
esac
exec "${tools.zellij}" "$@"`;
  const script = `#!/bin/sh${route === 'pipe' ? inThePipe : onTheCommandLine}\n`;
  box.env.RZ_ZELLIJ = box.write('bin/zellij-with-tripwire', script, { mode: 0o755 });
  await box.startSession();
  return box;
}

// The moment, and the Zellij action that must have happened before it.
const steps = [
  ['while it looks at the screen', 'before-dump-screen armed'],
  ['just before the paste', 'before-paste armed'],
  ['just after the paste', 'after-paste armed'],
  ['while it checks the paste', 'before-dump-screen paste'],
  ['just before Enter', 'before-write armed'],
  ['just after Enter', 'after-write armed'],
];

async function expectOnceEach(kind, moment) {
  const box = await sandboxWithTripwire();
  const scribe = kind === 'a recording program' ? await spawnRecorder(box, 'target') : undefined;
  if (!scribe) await box.ok('spawn', '-n', 'target', 'demo');
  const received = async () =>
    scribe?.texts() ?? [...(await box.ok('dump', 'target')).matchAll(/user: (.*)/g)].map(([, text]) => text);
  const pid = await box.hubPid();

  box.write('tripwire.armed', '');
  box.write('tripwire', `${moment}\n`);
  const first = await box.json('send', 'target', 'first');
  const second = await box.json('send', 'target', 'second');
  await box.untilState(second.id, 'delivered');

  expect(box.read('tripwire.tripped')).toBe(`${moment}\n`);
  await expect.poll(received).toEqual(['first', 'second']);
  expect((await box.json('log')).filter(({ from }) => from === 'user')).toMatchObject([
    { id: first.id, state: 'delivered' },
    { id: second.id },
  ]);
  return { box, isSameHub: (await box.hubPid()) === pid };
}

describe.each(['a recording program', 'an agent with an input box'])('%s', (kind) => {
  test.each(steps)('gets the message once when the hub is killed %s', async (_, moment) => {
    expect(await expectOnceEach(kind, moment)).toMatchObject({ isSameHub: false });
  });
});

if (route === 'pipe') {
  const writes = steps.filter(([, moment]) => !moment.includes('dump-screen'));
  test.each(writes)('the command line takes over when the pipe breaks %s', async (_, moment) => {
    const { box, isSameHub } = await expectOnceEach('a recording program', `${moment} pipe`);
    expect(isSameHub).toBe(true);
    expect((await box.json('bridge', 'status')).sessions).toMatchObject([{ route: 'cli' }]);
  });
}

// The hub is killed at each step of the delivery path. The real Zellij does all the work: a wrapper only picks the moment.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { pathsFor } from '../../src/protocol/paths';
import { spawnRecorder } from '../support/recording';
import { sandbox } from '../support/sandbox';
import { tools } from '../support/tools';

async function sandboxWithTripwire() {
  const box = sandbox();
  const wire = path.join(box.folder, 'tripwire');
  const script = `#!/bin/sh
trip() {
  [ -e "${wire}" ] && read -r moment needs <"${wire}" && [ "$moment" = "$1" ] && [ -e "${wire}.$needs" ] || return 0
  mv "${wire}" "${wire}.tripped" && kill -9 "$(cat "${pathsFor(box.env).pid}")"
}
trip "before-$3"
"${tools.zellij}" "$@"
status=$?
touch "${wire}.$3"
trip "after-$3"
exit $status
`;
  box.env.RZ_ZELLIJ = box.write('bin/zellij-with-tripwire', script, { mode: 0o755 });
  await box.ok('session', 'new', 'main');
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

describe.each(['a recording program', 'an agent with an input box'])('%s', (kind) => {
  test.each(steps)('gets the message once when the hub is killed %s', async (_, moment) => {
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
    expect(await box.hubPid()).not.toBe(pid);
    await expect.poll(received).toEqual(['first', 'second']);
    expect((await box.json('log')).filter(({ from }) => from === 'user')).toMatchObject([
      { id: first.id, state: 'delivered' },
      { id: second.id },
    ]);
  });
});

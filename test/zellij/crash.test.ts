// The hub is killed, or its pipe broken, at each step of the delivery path.
// The real Zellij does all the work: a wrapper only picks the moment.
import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { pathsFor } from '../../src/common/paths';
import { spawnRecorder } from '../support/recording';
import { route, sharedSandbox } from '../support/sandbox';
import { root, tools } from '../support/tools';

function installTripwire(box) {
  box.breaksPipe = true;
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
}

const box = sharedSandbox(installTripwire);

// The moment, and the Zellij action that must have happened before it.
const steps = [
  ['while it looks at the screen', 'before-dump-screen armed'],
  ['just before the paste', 'before-paste armed'],
  ['just after the paste', 'after-paste armed'],
  ['while it checks the paste', 'before-dump-screen paste'],
  ['just before Enter', 'before-write armed'],
  ['just after Enter', 'after-write armed'],
];

/** Starts the agent "target", and gives all that it has received. */
const targets = {
  'a recording program': async () => (await spawnRecorder(box, 'target')).texts,
  async 'an agent with an input box'() {
    await box.ok('spawn', '-n', 'target', 'demo');
    return async () =>
      [...(await box.ask('pane.dump', { target: 'target' })).text.matchAll(/user: (.*)/g)].map(([, text]) => text);
  },
};

const untilOnRoute = () =>
  expect.poll(async () => (await box.ask('bridge.status')).sessions).toMatchObject([{ route }]);

/** Resolves with whether the hub is still the same process. */
async function expectOnceEach(received, [step, moment], victim = '') {
  for (const mark of ['tripped', 'paste']) rmSync(path.join(box.folder, `tripwire.${mark}`), { force: true });
  await untilOnRoute();
  const { pid } = await box.ask('hub.status');
  const [texts, ids] = [[], []];
  const sendTwo = async () => {
    for (const number of [texts.length + 1, texts.length + 2]) {
      texts.push(`message ${number} ${step}`);
      ids.push((await box.json('send', 'target', texts.at(-1))).id);
    }
    await box.untilState(ids.at(-1), 'delivered');
  };

  box.write('tripwire.armed', '');
  box.write('tripwire', `${moment}${victim}\n`);
  await sendTwo();
  // Zellij hangs up on a new pipe now and then. The messages then go by the command line, past the wire.
  if (route === 'pipe' && box.read('tripwire') !== undefined) {
    await untilOnRoute();
    await sendTwo();
  }

  expect(box.read('tripwire.tripped'), step).toBe(`${moment}${victim}\n`);
  await expect.poll(async () => (await received()).filter((text) => text.endsWith(step))).toEqual(texts);
  const log = await box.ask('message.log', { target: 'target', search: step });
  expect(
    log.filter(({ from }) => from === 'user'),
    step,
  ).toMatchObject(ids.map((id) => ({ id, state: 'delivered' })));
  await expect.poll(async () => (await box.row('target')).status).toMatch(/idle|unknown/);
  return (await box.ask('hub.status')).pid === pid;
}

test.each(Object.keys(targets))('%s gets each message once, at whichever step the hub is killed', async (kind) => {
  const received = await targets[kind]();
  for (const step of steps) expect(await expectOnceEach(received, step), step[0]).toBe(false);
});

if (route === 'pipe') {
  test('the command line takes over, at whichever write the pipe breaks', async () => {
    const received = await targets['a recording program']();
    for (const step of steps.filter(([, moment]) => !moment.includes('dump-screen'))) {
      expect(await expectOnceEach(received, step, ' pipe'), step[0]).toBe(true);
      expect((await box.ask('bridge.status')).sessions).toMatchObject([{ route: 'cli' }]);
      rmSync(path.join(box.folder, 'tripwire.tripped'));
      await box.ask('bridge.enable');
    }
  });
}

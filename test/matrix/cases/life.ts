// Starts, restarts, crashes and new conversations.
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { held, newMark, YES } from '../../support/agent-steps';
import { CLEAR_LINE, ESCAPE } from '../../support/clis/profile';
import { connectToHub } from '../../support/hub-connection';
import { signal } from '../../support/processes.mjs';
import { smallDisk } from '../../support/small-disk';
import { root } from '../../support/tools';

const RZ = path.join(root, 'dist/rz.js');

export function lifeCases(it, cli) {
  it('/clear starts a new conversation, which is the one that resumes, and it keeps its name', async (steps) => {
    const { box, ask, requestWith } = steps;
    const earlier = newMark();
    await ask(earlier);
    await box.untilStatus('main', 'idle');
    const before = (await box.row('main')).conversation_id;
    const editor = await connectToHub(box, { kind: 'editor' });
    await box.untilState((await editor('message.send', { target: 'main', text: '/clear' })).id, 'delivered');
    const mark = newMark();
    await ask(mark);
    expect(requestWith(mark)).not.toContain(earlier);
    expect(requestWith(mark)).toContain('You are long-lived');
    expect([before, null]).not.toContain((await box.row('main')).conversation_id);
  });

  it('a turn that ends while the hub is down still gives its reply', async ({
    box,
    startHeldTurn,
    untilScreenRests,
  }) => {
    const { started, answer, finish } = await startHeldTurn();
    const { id } = await started;
    await box.untilState(id, 'delivered');
    signal(await box.hubPid(), 'SIGKILL');
    finish();
    await untilScreenRests();
    await expectOneReply(box, id, answer);
  });

  if (cli.trust)
    it('trust dialog: a first prompt waits until the person has answered', { dependsOnSize: true }, async (steps) => {
      const { box, spawn, saveScreen, expectHeldUntil, inLargePane } = steps;
      const cwd = path.join(box.folder, 'untrusted');
      mkdirSync(cwd);
      await box.run('git', ['init', '--quiet'], { cwd });
      await spawn('wary', ['--cwd', cwd]);
      await box.ask('pane.focus', { target: 'wary' });
      await box.untilStatus('wary', 'needs-input');
      await saveScreen('trust', 'wary');
      const trust = async () => {
        await expect.poll(() => box.row('wary')).toMatchObject({ dialog: { is_cut: false } });
        await box.ok('answer', 'wary', cli.trust.choice);
      };
      await expectHeldUntil(/dialog/, () => inLargePane(trust), 'wary');
      cli.trust.check?.(box);
      await box.ok('close', 'wary');
      await box.ask('pane.focus', { target: 'main' });
    });

  it('after a crash in mid-turn it is exited, and rz adopt takes over its conversation', async (steps) => {
    const { box, ask, send, startHeldTurn, requestWith } = steps;
    const earlier = newMark();
    await ask(earlier);
    await startHeldTurn();
    const { conversation_id } = await box.row('main');
    const isCli = ({ command }) => new RegExp(`^(node |\\S*/node .*)?\\S*/${cli.id}( |$)`).test(command);
    for (const { pid } of box.processes().filter(isCli)) signal(pid, 'SIGKILL');
    await box.untilStatus('main', 'exited');
    expect(await send('lost')).toMatchObject(held(/exited/));

    await box.ok('close', 'main');
    await box.ok('adopt', '-n', 'main', '--placement', 'tab', '--wait', '90', cli.id, conversation_id);
    const mark = newMark();
    await ask(mark);
    expect(requestWith(mark)).toContain(earlier);
    await box.ask('pane.focus', { target: 'main' });
  });
}

/** Each of these needs a start of its own. */
export function startCases(it, cli) {
  if (cli.modes)
    it(
      'a restart keeps the mode and the model that it last had',
      { setUp: cli.modes.setUp, isLast: true },
      async (steps) => {
        const { box, limits, ask, untilScreenRests } = steps;
        await ask(newMark());
        await box.untilStatus('main', 'idle');
        await cli.modes.change(steps);
        await untilScreenRests();
        if (limits.facts?.includes('mode')) return expect(await box.row('main')).toMatchObject({ mode: null });
        const mode = expect.stringMatching(cli.modes.mode);
        await expect.poll(() => box.row('main')).toMatchObject({ mode });
        const modelBefore = (await box.row('main')).model;

        await box.ok('restart', '--yes', 'main');
        await ask(newMark());
        await box.untilStatus('main', 'idle');
        await untilScreenRests();
        const model = cli.modes.model ? expect.stringMatching(cli.modes.model) : modelBefore;
        expect(await box.row('main')).toMatchObject({ mode, model });
      },
    );

  let disk;
  const prepare = (box, context) => {
    disk = smallDisk(context);
    box.env.RZ_HOME = disk.folder;
  };
  it('a turn that ends while the disk is full gives its reply once there is room', { prepare }, async (steps) => {
    const { box, startHeldTurn, untilScreenRests } = steps;
    const { started, answer, finish } = await startHeldTurn();
    const { id } = await started;
    await box.untilState(id, 'delivered');
    disk.fill();
    // SQLite may first use room that it has, in its journal.
    for (const size of [500_000, 20_000, 1])
      while ((await box.rz('send', 'user', '-', { input: newMark().padEnd(size, 'x') })).exitCode === 0);
    finish();
    await untilScreenRests();
    await untilScreenRests();
    disk.makeRoom();
    await expectOneReply(box, id, answer);
    await box.untilStatus('main', 'idle');
  });

  const wrappers = {
    env: () => ['env', 'X=1', cli.id, ...cli.args],
    'a script': (box) => [box.write('bin/my-agent', `#!/bin/sh\n${cli.id} "$@"\n`, { mode: 0o755 }), ...cli.args],
    'a script that sets its own PATH': (box) => [
      box.write('bin/own-path', `#!/bin/sh\nPATH=${box.env.PATH}:$PATH\nexec ${cli.id} "$@"\n`, { mode: 0o755 }),
      ...cli.args,
    ],
    'a Node program': (box) => {
      const start = `require('child_process').spawnSync('${cli.id}', ${JSON.stringify(cli.args)}, { stdio: 'inherit' })`;
      return ['node', box.write('bin/start.cjs', start)];
    },
  };
  for (const [name, commandIn] of Object.entries(wrappers))
    it(`started through ${name}, it gives replies and has an agent's rights`, { startsItself: true }, async (steps) => {
      const { box, spawn, replyTo, replyChoosing, promptFor } = steps;
      await spawn('main', [], commandIn(box));
      await expect.poll(() => box.row('main'), { timeout: 90_000 }).toMatchObject({ backend: cli.id, status: 'idle' });
      expect(await replyTo('[[say:Wrapped]]')).toBe('Wrapped');
      box.write('project/as-person.sh', `node ${JSON.stringify(RZ)} send --from user main hello 2>&1\n`);
      const reply = await replyChoosing(YES, promptFor({ run: 'sh as-person.sh' }));
      expect(reply.kind.body.text).toContain('An agent cannot write as');
    });

  it("a wrapper's second call is a new conversation, and its end is an exit", { startsItself: true }, async (steps) => {
    const { box, spawn, replyTo, model } = steps;
    const call = [cli.id, ...cli.args].join(' ');
    await spawn(
      'main',
      [],
      [box.write('bin/twice', `#!/bin/sh\n${call}\necho >../between\n${call}\nexec bash\n`, { mode: 0o755 })],
    );
    expect(await replyTo('[[say:First]]')).toBe('First');
    await box.rz('send', '--raw', 'main', '/exit');
    await expect.poll(() => box.read('between')).toBeDefined();
    expect(await replyTo('[[say:Second]]')).toBe('Second');
    expect(JSON.stringify(model.requests.at(-1).history)).not.toContain('say:First');
    await box.rz('send', '--raw', 'main', '/exit');
    await box.untilStatus('main', 'exited');
  });

  it('started by hand, it gets status, the same checks, and replies', { startsItself: true }, async (steps) => {
    const { box, limits, tryToAsk, startHeldTurn, openDialog, typeDraft, expectHeldUntil } = steps;
    await box.action('rename-pane', '--pane-id', '0', 'mine');
    await box.run('sh', ['-c', 'stty cols 64 <"$(cat ../terminal)"']);
    await box.type('terminal_0', `${[cli.id, ...cli.args].join(' ')}\r`);
    const adopted = { name: cli.id, backend: cli.id, adopted: true, status: 'idle' };
    await expect.poll(() => box.row('terminal_0'), { timeout: 90_000 }).toMatchObject(adopted);
    await box.ok('rename', cli.id, 'main');
    await steps.getPastFirstScreen(limits.firstMessageWithoutHooks);

    await expectHeldUntil(/working/, (await startHeldTurn()).finish);
    const { reply, stderr } = await tryToAsk('[[say:By hand]]', limits.replyByHand ? 10 : 60);
    if (limits.replyByHand) expect(stderr).toMatch(limits.replyByHand);
    else expect(reply.kind.body.text).toBe('By hand');
    const { file } = await openDialog();
    await expectHeldUntil(/dialog/, () => box.type('main', ESCAPE));
    expect(box.read(file)).toBeUndefined();
    await typeDraft('a draft');
    await expectHeldUntil(/unsent text/, () => box.type('main', CLEAR_LINE));
  });
}

async function expectOneReply(box, id, answer) {
  const replies = async () => (await box.ask('message.log', { thread: id })).filter(({ ref }) => ref === id);
  await expect.poll(replies).toMatchObject([{ kind: { body: { text: expect.stringContaining(answer) } } }]);
}

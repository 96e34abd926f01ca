import { expect, test } from 'vitest';
import { sharedSandbox } from '../support/sandbox';

const box = sharedSandbox();
const failed = (reason) => ({ exitCode: 1, stderr: expect.stringMatching(reason) });

async function openDialog(name) {
  await box.ask('message.send', { target: name, text: 'permission' });
  await expect.poll(async () => (await box.row(name)).dialog).not.toBeNull();
  return (await box.row(name)).dialog;
}

test('a bookmark is inserted, and run only with exec; a project file counts once it is trusted', async () => {
  box.write(
    'home/.config/zellij/.zellij_bookmarks.yaml',
    'vars: { to: made }\nbookmarks:\n  - { name: make, cmds: ["touch {{to}}", "echo done"], labels: [files] }\n',
  );
  box.write(
    'project/.rz/bookmarks.yaml',
    'bookmarks:\n  - { name: now, exec: true, vars: { to: ran }, cmds: [bookmark::make] }\n',
  );
  expect(await box.rz('bookmark', 'list')).toMatchObject({
    stdout: '1  make    files',
    stderr: expect.stringMatching(/rz trust/),
  });
  await box.ok('trust');
  expect(await box.ok('bookmark', 'show', '2')).toBe('touch ran \\\n&& echo done');

  await box.ok('bookmark', 'run', 'now', '--pane', '0');
  await expect.poll(() => box.read('project/ran')).toBe('');
  await box.type('terminal_0', 'rz bookmark run make\r');
  await box.untilScreen('0', /\$ touch made \\\n&& echo done$/);
  expect(box.read('project/made')).toBeUndefined();
  await box.type('terminal_0', '\r');
  await expect.poll(() => box.read('project/made')).toBe('');

  await box.ok('spawn', 'demo');
  await openDialog('demo');
  expect(await box.rz('bookmark', 'run', 'make', '--pane', 'demo')).toMatchObject(
    failed(/Nothing was inserted.*dialog/),
  );
  expect(await box.rz('bookmark', 'show', '--file', 'none.yaml', 'x')).toMatchObject(failed(/does not exist/));
});

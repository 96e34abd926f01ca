import { existsSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { hubWithSession } from '../support/hub/test-hub';
import { refusal } from '../support/refusal';
import { commit, gitIn, makeRepository, stateOf } from '../support/repository';

let hub, cwd, git;

beforeEach(async () => {
  hub = await hubWithSession();
  cwd = path.join(hub.folder, 'a repo ünï');
  git = await makeRepository(hub, cwd, {
    '.gitignore': '.env\nnode_modules\n*.bin\n',
    'a.txt': 'one\ntwo\n',
    'src/b.txt': 'b\n',
  });
});

const rz = (...args) => hub.rz(...args, { cwd });
const ok = (...args) => hub.ok(...args, { cwd });
const json = (...args) => hub.json(...args, { cwd });
const spawn = (name, options) =>
  hub.ask('agent.spawn', {
    name,
    cwd,
    worktree: true,
    bootstrap: false,
    wait_seconds: 0,
    command: ['recorder'],
    ...options,
  });
const received = ({ id }) => hub.programOf(id).texts().join('\n');
const workOf = async (name) => (await hub.ask('worktree.list')).find((work) => work.name === name && work.root === cwd);

async function configure(worktrees) {
  await commit(hub, cwd, 'Configure', { '.rz/config.yaml': JSON.stringify({ worktrees }) });
  await hub.ask('folder.trust', { folder: cwd });
}

describe('starting', () => {
  test('a feature gets its branch, worktree and brief, after the set-up, and git shows none of our files', async () => {
    hub.write(`${cwd}/.env`, 'KEY=1');
    hub.write(`${cwd}/.automaton/roles/qa.md`, '---\nname: QA\nrole: tester\nbackend: bot\n---\nBreak things.');
    hub.configure('backends:\n  bot:\n    spawn:\n      cmd: [recorder]');
    await configure({ copy: ['.env*'], setup: 'echo "set up with $(cat .env)"; mkdir node_modules' });
    expect(await ok('role', 'list')).toMatch(/^qa +bot\nplanner.*\nresearcher.*\ncoder.*\nreviewer/);

    const { stdout, stderr } = await hub.rz(
      'spawn',
      '--json',
      '--feature',
      'вход',
      '--role',
      'tester',
      '-p',
      'Log in',
      { cwd: `${cwd}/src` },
    );
    expect(stderr).toContain('set up with KEY=1');
    const worktree = `${cwd}/.rz/worktrees/вход-tester`;
    const agent = JSON.parse(stdout);
    expect(agent).toMatchObject({
      name: 'вход-tester',
      backend: 'bot',
      branch: 'agent/вход/tester',
      worktree,
      cwd: `${worktree}/src`,
    });
    await expect
      .poll(() => received(agent))
      .toMatch(/Break things\..*вход\/brief\.md.*вход\/tester-output\.md.*Log in$/s);
    expect(hub.read(agent.brief)).toBe('# вход\n\nLog in\n');
    expect([await git('status', '--porcelain'), await gitIn(hub, worktree)('status', '--porcelain')]).toEqual(['', '']);
  });

  test('what cannot start leaves nothing behind', async () => {
    await git('branch', 'agent/taken/coder');
    await git('worktree', 'add', '-q', '-b', 'agent/busy', `${cwd} other`);
    await configure({ setup: 'echo no network; exit 3' });
    const before = await stateOf(hub, cwd);
    const refusals = [
      [{ feature: 'f' }, /set-up command .* exited with status 3. It ended with: no network/],
      [{ feature: 'taken' }, /agent\/taken\/coder already exists/],
      [{ name: 'taken' }, /agent\/taken\/coder stands in the way of agent\/taken/],
      [{ name: 'busy' }, /already exists, and is checked out in .* other/],
      [{ feature: '../x' }, /cannot name a feature/],
      [{ feature: '--force' }, /cannot name a feature/],
      [{ name: '--force' }, /cannot name an agent/],
      [{ role: '../x' }, /no role "..\/x": choose one of planner/],
      [{ base: '--force' }, /no branch, tag or commit "--force"/],
      [{ command: ['no-such-program'] }, /was not found/],
      [{ command: [], role: 'coder' }, /names no backend/],
      [{ cwd: hub.home }, /not in a git repository/],
    ];
    for (const [options, problem] of refusals) await expect(spawn('x', options)).rejects.toThrow(problem);
    expect(await stateOf(hub, cwd)).toBe(before);
    expect(await hub.ask('pane.list')).toHaveLength(1);

    await hub.run('git', ['init', '-q', `${cwd} empty`]);
    await expect(spawn('x', { cwd: `${cwd} empty` })).rejects.toThrow(/no commit yet/);
  });
});

describe('reviewing', () => {
  test('the diff holds all since the base, a window is warned of a shared file, and a verdict lasts until the next change', async () => {
    const changes = [];
    const window = await hub.connect({ kind: 'editor', onChange: (change) => changes.push(change) });
    await window.call('hub.watch', {});
    await window.call('window.report', { focused: true, chats: [] });
    const [one, two] = [await spawn('one'), await spawn('../two')];
    await commit(hub, one.cwd, 'Move', { 'src/b.txt': null, 'c d.txt': 'b\n' });
    await commit(hub, cwd, 'The base moves on', { 'theirs.txt': 'x' });
    for (const file of ['a.txt', 'new 名.txt', '.env']) hub.write(`${one.cwd}/${file}`, 'mine\r\n');
    hub.write(`${two.cwd}/a.txt`, 'other');

    const notices = () => changes.flatMap(({ notices }) => notices ?? []);
    await hub.clock.hurry(expect.poll(notices).toMatchObject([{ text: '../two and one both change a.txt.' }]));
    window.close();
    expect(await ok('diff', 'one', '--files')).toBe('modified  a.txt\nrenamed   c d.txt\nadded     new 名.txt');
    await git('worktree', 'add', '-q', '--detach', `${cwd} copy`, 'HEAD~');
    const { stdout: input } = await hub.rz('diff', 'one', { cwd, stripFinalNewline: false });
    expect(await hub.run('git', ['apply'], { cwd: `${cwd} copy`, input })).toMatchObject({ exitCode: 0 });
    expect(hub.read(`${cwd} copy/new 名.txt`)).toBe('mine\r\n');
    expect(await gitIn(hub, one.cwd)('diff', '--cached')).toBe('');

    const reviewer = await spawn('reviewer', { worktree: false });
    const review = rz('review', 'one', 'reviewer');
    await expect.poll(() => received(reviewer)).toMatch(/```diff.*\+mine.*APPROVE, or REVISE\.$/s);
    const { id } = hub.programOf(reviewer.id).envelopes()[0];
    await hub.ok('send', '--ref', id, 'user', 'Line 1 is wrong.\nREVISE', hub.as(reviewer));
    expect(await review).toMatchObject({ ...refusal(/asks for changes/), stdout: 'Line 1 is wrong.\nREVISE' });
    expect(await workOf('one')).toMatchObject({ ahead: 1, changed: 3, uncommitted: 2, verdict: 'REVISE' });
    hub.write(`${one.cwd}/a.txt`, 'fixed');
    expect(await workOf('one')).toMatchObject({ verdict: null });
  });
});

describe('merging', () => {
  test("a failed check and a conflict change nothing, and a merge leaves the person's work as it is", async () => {
    await configure({
      setup: 'mkdir node_modules',
      check: 'test -d node_modules && ! cat mine.txt theirs.txt | grep bad',
    });
    const [one, two] = [await spawn('one'), await spawn('two')];
    await commit(hub, one.cwd, 'One', { 'a.txt': 'first\n', 'mine.txt': 'good' });
    await commit(hub, two.cwd, 'Two', { 'a.txt': 'second\n' });
    await commit(hub, cwd, 'Theirs', { 'theirs.txt': 'bad' });
    const unchanged = async (args, outcome) => {
      const before = await stateOf(hub, cwd);
      expect(await rz('merge', ...args)).toMatchObject(outcome);
      expect(await stateOf(hub, cwd)).toBe(before);
    };
    await unchanged(['one', '--send-back'], refusal(/goodbad\n.*exited with status 1\. Nothing was merged/s));
    await expect.poll(() => received(one)).toMatch(/the check .* exited with status 1.*goodbad/s);

    await commit(hub, cwd, 'Mend', { 'theirs.txt': 'fine' });
    await git('config', 'merge.autoStash', 'true');
    hub.write(`${cwd}/a.txt`, 'unsaved work');
    await unchanged(['one'], refusal(/would overwrite uncommitted files.*a\.txt/));
    await git('checkout', 'a.txt');
    hub.write(`${cwd}/src/b.txt`, 'staged');
    await git('add', 'src');
    hub.write(`${cwd}/src/b.txt`, 'and more');
    expect(await ok('merge', 'one')).toMatch(/^Merged one into main/);
    expect(await git('log', '-1', '--format=%s')).toBe("Merge branch 'agent/one' into main");
    expect([hub.read(`${cwd}/a.txt`), hub.read(`${cwd}/src/b.txt`), await git('show', ':src/b.txt')]).toEqual([
      'first\n',
      'and more',
      'staged',
    ]);
    expect(await workOf('one')).toMatchObject({ ahead: 0, changed: 0 });

    await unchanged(['two'], { ...refusal(/two conflicts with main in a\.txt.*--send-back/s), stdout: 'a.txt' });
    await unchanged(['one'], { exitCode: 0, stdout: expect.stringMatching(/already has all/) });
    await hub.ask('folder.trust', { folder: cwd, trusted: false });
    await unchanged(['two'], refusal(/check is not known.*rz trust/));
  });

  test('from a detached HEAD it squashes into a named branch, and overwrites no ignored file', async () => {
    await git('checkout', '-q', '--detach');
    const { cwd: folder } = await spawn('one');
    await commit(hub, folder, 'One', { '1.txt': '1' });
    hub.write(`${folder}/2.txt`, '2');
    expect(await rz('merge', 'one')).toMatchObject(refusal(/no branch of yours: name one with --into/, 2));
    expect(await rz('merge', 'one', '--into', 'main')).toMatchObject(refusal(/has not committed 2\.txt/));
    expect(await json('merge', 'one', '--into', 'main', '--squash', '--commit', '-m', '-both')).toMatchObject({
      state: 'merged',
    });
    expect(await git('log', '--format=%s', '--name-only', '-1', 'main')).toBe('-both\n\n1.txt\n2.txt');
    expect(await workOf('one')).toMatchObject({ ahead: 0, changed: 0 });

    await git('checkout', '-q', 'main');
    hub.write(`${cwd}/.env`, 'precious');
    hub.write(`${folder}/.env`, 'theirs');
    await gitIn(hub, folder)('add', '-f', '.env');
    expect(await rz('merge', 'one', '--into', 'main', '--commit')).toMatchObject(refusal(/would overwrite.*\.env/));
    expect(hub.read(`${cwd}/.env`)).toBe('precious');
  });
});

describe('removing', () => {
  test('too much to save is refused with the list, and the rest comes back with its agent', async () => {
    await configure({ keep_mb: 1 });
    const before = await stateOf(hub, cwd);
    const { cwd: folder, id } = await spawn('one');
    await commit(hub, folder, 'Unmerged', { 'a.txt': 'committed' });
    hub.write(`${folder}/.env`, 'SECRET', { mode: 0o600 });
    for (const file of ['node_modules/big', 'data.bin']) hub.write(`${folder}/${file}`, Buffer.alloc(2 ** 21));
    expect(await rz('remove', 'one')).toMatchObject(
      refusal(/keep_mb is 1: commit, move or delete data\.bin \(2\.0 MB\), \.env/),
    );
    expect((await hub.row('one')).pane_id).not.toBeNull();

    rmSync(`${folder}/data.bin`);
    expect(await ok('remove', 'one')).toMatch(/^Removed one, and saved 1 unmerged commit and 1 file/);
    expect((await stateOf(hub, cwd)).replace(/.*refs\/rz\/removed.*\n/, '')).toBe(before);
    expect(await rz('diff', 'one')).toMatchObject(refusal(/rz restore/));

    await git('branch', 'agent/one');
    expect(await rz('restore', 'one')).toMatchObject(refusal(/agent\/one already exists: rename or delete it/));
    await git('branch', '-d', 'agent/one');
    expect(await json('restore', 'one')).toMatchObject({ agent_id: id, ahead: 1, path: folder });
    expect([hub.read(`${folder}/.env`), statSync(`${folder}/.env`).mode & 0o777]).toEqual(['SECRET', 0o600]);
    expect(await json('resume', 'one')).toMatchObject({ id, branch: 'agent/one', status: 'unknown' });
  });

  test('clean takes the finished ones, even with a folder deleted by hand, and leaves what it cannot save', async () => {
    await makeRepository(hub, `${cwd} library`, { 'lib.txt': 'x' });
    await git('submodule', 'add', '-q', `${cwd} library`, 'lib');
    await commit(hub, cwd, 'Add a submodule', {});
    await git('worktree', 'add', '-q', '--detach', `${cwd} unplugged`);
    rmSync(`${cwd} unplugged`, { recursive: true });
    const [busy, gone, nested] = [await spawn('busy'), await spawn('gone'), await spawn('nested')];
    expect(busy.warnings).toEqual([expect.stringMatching(/submodules are not checked out/)]);
    await commit(hub, gone.cwd, 'Kept', { 'kept.txt': 'kept' });
    await gitIn(hub, nested.cwd)('submodule', 'update', '--init');
    await commit(hub, `${nested.cwd}/lib`, 'Not pushed', { 'lib.txt': 'y' });
    for (const target of ['gone', 'nested']) await hub.ask('pane.close', { target });
    rmSync(gone.cwd, { recursive: true });
    expect(await json('diff', 'gone')).toMatchObject({ state: 'missing', diff: expect.stringContaining('+kept') });

    expect(await rz('clean')).toMatchObject({
      ...refusal(/nested was not removed, since the submodule lib\/ has files or commits that no remote has/),
      stdout: 'Removed gone, and saved 1 unmerged commit.',
    });
    expect(await git('worktree', 'list')).toContain('unplugged');
    await ok('restore', 'gone');
    expect(hub.read(`${gone.cwd}/kept.txt`)).toBe('kept');

    await gitIn(hub, nested.cwd)('submodule', 'update');
    await ok('remove', 'nested');
    await ok('worktree', 'forget', 'nested');
    expect([existsSync(nested.cwd), existsSync(busy.cwd), await git('for-each-ref', 'refs/rz')]).toEqual([
      false,
      true,
      '',
    ]);
  });
});

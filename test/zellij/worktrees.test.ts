import { existsSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { connectToHub } from '../support/hub-connection';
import { signal } from '../support/processes.mjs';
import { recorderCommand, submitted, unwrap } from '../support/recording';
import { commit, gitIn, makeRepository, stateOf } from '../support/repository';
import { sharedSandbox } from '../support/sandbox';

const box = sharedSandbox();
let [repositories, cwd, git] = [0];

beforeEach(async () => {
  cwd = path.join(box.folder, `a repo ünï ${++repositories}`);
  git = await makeRepository(box, cwd, {
    '.gitignore': '.env\nnode_modules\n*.bin\n',
    'a.txt': 'one\ntwo\n',
    'src/b.txt': 'b\n',
  });
});

const rz = (...args) => box.rz(...args, { cwd });
const ok = (...args) => box.ok(...args, { cwd });
const json = (...args) => box.json(...args, { cwd });
const failure = (pattern, exitCode = 1) => ({ exitCode, stderr: expect.stringMatching(pattern) });
const spawn = (name, options) =>
  box.ask('agent.spawn', {
    name,
    cwd,
    worktree: true,
    bootstrap: false,
    wait_seconds: 0,
    command: recorderCommand(box, name),
    ...options,
  });
const received = (name) =>
  submitted(box, name)
    .map((line) => unwrap(line).kind.body.text)
    .join('\n');
const workOf = async (name) => (await box.ask('worktree.list')).find((work) => work.name === name && work.root === cwd);

async function configure(worktrees) {
  await commit(box, cwd, 'Configure', { '.rz/config.yaml': JSON.stringify({ worktrees }) });
  await box.ask('folder.trust', { folder: cwd });
}

describe('starting', () => {
  test('a feature gets its branch, worktree and brief, after the set-up, and git shows none of our files', async () => {
    box.write(`${cwd}/.env`, 'KEY=1');
    box.write(`${cwd}/.automaton/roles/qa.md`, '---\nname: QA\nrole: tester\nbackend: bot\n---\nBreak things.');
    box.configure(`backends:\n  bot:\n    spawn:\n      cmd: ${JSON.stringify(recorderCommand(box, 'bot'))}`);
    await configure({ copy: ['.env*'], setup: 'echo "set up with $(cat .env)"; mkdir node_modules' });
    expect(await ok('role', 'list')).toMatch(/^qa +bot\nplanner.*\nresearcher.*\ncoder.*\nreviewer/);

    const { stdout, stderr } = await box.rz(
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
      .poll(() => received('bot'))
      .toMatch(/Break things\..*вход\/brief\.md.*вход\/tester-output\.md.*Log in$/s);
    expect(box.read(agent.brief)).toBe('# вход\n\nLog in\n');
    expect([await git('status', '--porcelain'), await gitIn(box, worktree)('status', '--porcelain')]).toEqual(['', '']);
  });

  test('what cannot start leaves nothing behind', async () => {
    await git('branch', 'agent/taken/coder');
    await git('worktree', 'add', '-q', '-b', 'agent/busy', `${cwd} other`);
    await configure({ setup: 'echo no network; exit 3' });
    const before = await stateOf(box, cwd);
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
      [{ cwd: box.home }, /not in a git repository/],
    ];
    for (const [options, problem] of refusals) await expect(spawn('x', options)).rejects.toThrow(problem);
    expect(await stateOf(box, cwd)).toBe(before);
    expect(await box.ask('pane.list')).toHaveLength(1);

    await box.run('git', ['init', '-q', `${cwd} empty`]);
    await expect(spawn('x', { cwd: `${cwd} empty` })).rejects.toThrow(/no commit yet/);
  });

  test('a hub that is killed during the set-up takes it along, and the next one clears up', async () => {
    await configure({ setup: `echo $$ >${box.folder}/setup.pid; sleep 600` });
    const before = await stateOf(box, cwd);
    const spawning = rz('spawn', '--worktree', 'cat');
    await expect.poll(() => box.read('setup.pid')).toMatch(/\n/);
    signal(await box.hubPid(), 'SIGKILL');
    expect(await spawning).toMatchObject(failure(/hub stopped/));
    await box.ok('hub', 'start');
    await expect.poll(() => stateOf(box, cwd)).toBe(before);
    expect(box.processes().filter(({ command }) => command.includes('sleep 600'))).toEqual([]);
  });
});

describe('reviewing', () => {
  test('the diff holds all since the base, a window is warned of a shared file, and a verdict lasts until the next change', async () => {
    const changes = [];
    const window = await connectToHub(box, { kind: 'editor', onChange: (change) => changes.push(change) });
    await window('hub.watch', {});
    await window('window.report', { focused: true, chats: [] });
    const [one, two] = [await spawn('one'), await spawn('../two')];
    await commit(box, one.cwd, 'Move', { 'src/b.txt': null, 'c d.txt': 'b\n' });
    await commit(box, cwd, 'The base moves on', { 'theirs.txt': 'x' });
    for (const file of ['a.txt', 'new 名.txt', '.env']) box.write(`${one.cwd}/${file}`, 'mine\r\n');
    box.write(`${two.cwd}/a.txt`, 'other');

    await expect
      .poll(() => changes.flatMap(({ notices }) => notices ?? []))
      .toMatchObject([{ text: '../two and one both change a.txt.' }]);
    window.close();
    expect(await ok('diff', 'one', '--files')).toBe('modified  a.txt\nrenamed   c d.txt\nadded     new 名.txt');
    await git('worktree', 'add', '-q', '--detach', `${cwd} copy`, 'HEAD~');
    const { stdout: input } = await box.rz('diff', 'one', { cwd, stripFinalNewline: false });
    expect(await box.run('git', ['apply'], { cwd: `${cwd} copy`, input })).toMatchObject({ exitCode: 0 });
    expect(box.read(`${cwd} copy/new 名.txt`)).toBe('mine\r\n');
    expect(await gitIn(box, one.cwd)('diff', '--cached')).toBe('');

    const reviewer = await spawn('reviewer', { worktree: false });
    const review = rz('review', 'one', 'reviewer');
    await expect.poll(() => received('reviewer')).toMatch(/```diff.*\+mine.*APPROVE, or REVISE\.$/s);
    const { id } = unwrap(submitted(box, 'reviewer')[0]);
    await box.ok('send', '--ref', id, 'user', 'Line 1 is wrong.\nREVISE', box.as(reviewer));
    expect(await review).toMatchObject({ ...failure(/asks for changes/), stdout: 'Line 1 is wrong.\nREVISE' });
    expect(await workOf('one')).toMatchObject({ ahead: 1, changed: 3, uncommitted: 2, verdict: 'REVISE' });
    box.write(`${one.cwd}/a.txt`, 'fixed');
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
    await commit(box, one.cwd, 'One', { 'a.txt': 'first\n', 'mine.txt': 'good' });
    await commit(box, two.cwd, 'Two', { 'a.txt': 'second\n' });
    await commit(box, cwd, 'Theirs', { 'theirs.txt': 'bad' });
    const unchanged = async (args, outcome) => {
      const before = await stateOf(box, cwd);
      expect(await rz('merge', ...args)).toMatchObject(outcome);
      expect(await stateOf(box, cwd)).toBe(before);
    };
    await unchanged(['one', '--send-back'], failure(/goodbad\n.*exited with status 1\. Nothing was merged/s));
    await expect.poll(() => received('one')).toMatch(/the check .* exited with status 1.*goodbad/s);

    await commit(box, cwd, 'Mend', { 'theirs.txt': 'fine' });
    await git('config', 'merge.autoStash', 'true');
    box.write(`${cwd}/a.txt`, 'unsaved work');
    await unchanged(['one'], failure(/would overwrite uncommitted files.*a\.txt/));
    await git('checkout', 'a.txt');
    box.write(`${cwd}/src/b.txt`, 'staged');
    await git('add', 'src');
    box.write(`${cwd}/src/b.txt`, 'and more');
    expect(await ok('merge', 'one')).toMatch(/^Merged one into main/);
    expect(await git('log', '-1', '--format=%s')).toBe("Merge branch 'agent/one' into main");
    expect([box.read(`${cwd}/a.txt`), box.read(`${cwd}/src/b.txt`), await git('show', ':src/b.txt')]).toEqual([
      'first\n',
      'and more',
      'staged',
    ]);
    expect(await workOf('one')).toMatchObject({ ahead: 0, changed: 0 });

    await unchanged(['two'], { ...failure(/two conflicts with main in a\.txt.*--send-back/s), stdout: 'a.txt' });
    await unchanged(['one'], { exitCode: 0, stdout: expect.stringMatching(/already has all/) });
    await box.ask('folder.trust', { folder: cwd, trusted: false });
    await unchanged(['two'], failure(/check is not known.*rz trust/));
  });

  test('from a detached HEAD it squashes into a named branch, and overwrites no ignored file', async () => {
    await git('checkout', '-q', '--detach');
    const { cwd: folder } = await spawn('one');
    await commit(box, folder, 'One', { '1.txt': '1' });
    box.write(`${folder}/2.txt`, '2');
    expect(await rz('merge', 'one')).toMatchObject(failure(/no branch of yours: name one with --into/, 2));
    expect(await rz('merge', 'one', '--into', 'main')).toMatchObject(failure(/has not committed 2\.txt/));
    expect(await json('merge', 'one', '--into', 'main', '--squash', '--commit', '-m', '-both')).toMatchObject({
      state: 'merged',
    });
    expect(await git('log', '--format=%s', '--name-only', '-1', 'main')).toBe('-both\n\n1.txt\n2.txt');
    expect(await workOf('one')).toMatchObject({ ahead: 0, changed: 0 });

    await git('checkout', '-q', 'main');
    box.write(`${cwd}/.env`, 'precious');
    box.write(`${folder}/.env`, 'theirs');
    await gitIn(box, folder)('add', '-f', '.env');
    expect(await rz('merge', 'one', '--into', 'main', '--commit')).toMatchObject(failure(/would overwrite.*\.env/));
    expect(box.read(`${cwd}/.env`)).toBe('precious');
  });
});

describe('removing', () => {
  test('too much to save is refused with the list, and the rest comes back with its agent', async () => {
    await configure({ keep_mb: 1 });
    const before = await stateOf(box, cwd);
    const { cwd: folder, id } = await spawn('one');
    await commit(box, folder, 'Unmerged', { 'a.txt': 'committed' });
    box.write(`${folder}/.env`, 'SECRET', { mode: 0o600 });
    for (const file of ['node_modules/big', 'data.bin']) box.write(`${folder}/${file}`, Buffer.alloc(2 ** 21));
    expect(await rz('remove', 'one')).toMatchObject(
      failure(/keep_mb is 1: commit, move or delete data\.bin \(2\.0 MB\), \.env/),
    );
    expect((await box.row('one')).pane_id).not.toBeNull();

    rmSync(`${folder}/data.bin`);
    expect(await ok('remove', 'one')).toMatch(/^Removed one, and saved 1 unmerged commit and 1 file/);
    expect((await stateOf(box, cwd)).replace(/.*refs\/rz\/removed.*\n/, '')).toBe(before);
    expect(await rz('diff', 'one')).toMatchObject(failure(/rz restore/));

    await git('branch', 'agent/one');
    expect(await rz('restore', 'one')).toMatchObject(failure(/agent\/one already exists: rename or delete it/));
    await git('branch', '-d', 'agent/one');
    expect(await json('restore', 'one')).toMatchObject({ agent_id: id, ahead: 1, path: folder });
    expect([box.read(`${folder}/.env`), statSync(`${folder}/.env`).mode & 0o777]).toEqual(['SECRET', 0o600]);
    expect(await json('resume', 'one')).toMatchObject({ id, branch: 'agent/one', status: 'unknown' });
  });

  test('clean takes the finished ones, even with a folder deleted by hand, and leaves what it cannot save', async () => {
    await makeRepository(box, `${cwd} library`, { 'lib.txt': 'x' });
    await git('submodule', 'add', '-q', `${cwd} library`, 'lib');
    await commit(box, cwd, 'Add a submodule', {});
    await git('worktree', 'add', '-q', '--detach', `${cwd} unplugged`);
    rmSync(`${cwd} unplugged`, { recursive: true });
    const [busy, gone, nested] = [await spawn('busy'), await spawn('gone'), await spawn('nested')];
    expect(busy.warnings).toEqual([expect.stringMatching(/submodules are not checked out/)]);
    await commit(box, gone.cwd, 'Kept', { 'kept.txt': 'kept' });
    await gitIn(box, nested.cwd)('submodule', 'update', '--init');
    await commit(box, `${nested.cwd}/lib`, 'Not pushed', { 'lib.txt': 'y' });
    for (const target of ['gone', 'nested']) await box.ask('pane.close', { target });
    rmSync(gone.cwd, { recursive: true });
    expect(await json('diff', 'gone')).toMatchObject({ state: 'missing', diff: expect.stringContaining('+kept') });

    expect(await rz('clean')).toMatchObject({
      ...failure(/nested was not removed, since the submodule lib\/ has files or commits that no remote has/),
      stdout: 'Removed gone, and saved 1 unmerged commit.',
    });
    expect(await git('worktree', 'list')).toContain('unplugged');
    await ok('restore', 'gone');
    expect(box.read(`${gone.cwd}/kept.txt`)).toBe('kept');

    await gitIn(box, nested.cwd)('submodule', 'update');
    await ok('remove', 'nested');
    await ok('worktree', 'forget', 'nested');
    expect([existsSync(nested.cwd), existsSync(busy.cwd), await git('for-each-ref', 'refs/rz')]).toEqual([
      false,
      true,
      '',
    ]);
  });
});

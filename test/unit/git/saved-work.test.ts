import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Git } from '../../../src/git/git';
import { readSavedWork, restoreWork, saveWork } from '../../../src/git/saving/saved-work';
import { Surveyor } from '../../../src/git/saving/survey';
import { addWorktree, deleteBranch, deleteWorktree } from '../../../src/git/worktrees';

const BASE = {
  '.gitignore': '.env\nlogs/\nnode_modules/\n',
  // git changes these on their way in and out.
  '.gitattributes': '*.txt text eol=crlf\n',
  'a.txt': 'one\ntwo\n',
  'src/b': 'b',
  'src/deep/c': '',
};

const latin1 = (text) => Buffer.from(text).toString('latin1');
// macOS allows only UTF-8 in a name.
const oddNames = [
  '-rf',
  'with space',
  'new\nline',
  ':(top)*',
  latin1('名前'),
  ...(process.platform === 'linux' ? ['caf\xe9'] : []),
];
const name = fc.constantFrom('a.txt', 'src', 'b', 'deep', 'c', '.env', 'logs', 'build', ...oddNames);
const place = fc.oneof(
  fc.constantFrom(...Object.keys(BASE)),
  fc.array(name, { minLength: 1, maxLength: 3 }).map((parts) => parts.join('/')),
);
const content = fc.oneof(fc.uint8Array({ maxLength: 300 }), fc.constantFrom('one\ntwo\n', 'one\r\ntwo\r\n', '', 'B'));
const gitSteps = [
  'add -A',
  'commit -qm work',
  'commit -qam all',
  'rm -q --cached a.txt',
  'checkout -q --detach',
  'update-index --assume-unchanged src/b',
];
const step = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant('write'), place, content) },
  fc.tuple(fc.constantFrom('delete', 'folder'), place),
  fc.tuple(fc.constant('link'), place, fc.constantFrom('a.txt', '../nowhere', 'src', '/')),
  fc.tuple(fc.constant('mode'), place, fc.constantFrom(0o700, 0o755, 0o711)),
  { weight: 3, arbitrary: fc.tuple(fc.constant('git'), fc.constantFrom(...gitSteps)) },
);

const bytesOf = (folder, file) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(file, 'latin1')]);

function change(folder, [verb, file, value]) {
  const parts = file.split('/');
  for (let depth = 1; depth < parts.length; depth++) {
    const parent = bytesOf(folder, parts.slice(0, depth).join('/'));
    if (fs.lstatSync(parent, { throwIfNoEntry: false })?.isDirectory()) continue;
    fs.rmSync(parent, { force: true });
    fs.mkdirSync(parent);
  }
  const target = bytesOf(folder, file);
  const stats = fs.lstatSync(target, { throwIfNoEntry: false });
  if (verb === 'mode') return stats && !stats.isSymbolicLink() && fs.chmodSync(target, value);
  if (stats?.isDirectory())
    for (const child of fs.readdirSync(target, 'latin1')) change(folder, ['delete', `${file}/${child}`]);
  if (stats) (stats.isDirectory() ? fs.rmdirSync : fs.unlinkSync)(target);
  if (verb === 'write') fs.writeFileSync(target, value);
  if (verb === 'folder') fs.mkdirSync(target);
  if (verb === 'link') fs.symlinkSync(value, target);
}

/** Read with none of the code under test. */
function contents(folder, within = '') {
  return fs
    .readdirSync(bytesOf(folder, within), 'latin1')
    .sort()
    .flatMap((own) => {
      const [file, full] = [within + own, bytesOf(folder, within + own)];
      const stats = fs.lstatSync(full);
      if (file === '.git') return [];
      if (stats.isSymbolicLink()) return [[file, 'link', fs.readlinkSync(full)]];
      return stats.isFile()
        ? [[file, stats.mode, fs.readFileSync(full, 'hex')]]
        : [[file, stats.mode], ...contents(folder, `${file}/`)];
    });
}

test('any working tree comes back byte for byte, with its commits and its index', { timeout: 120_000 }, async () => {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'rz-')));
  onTestFinished(() => execFileSync('rm', ['-rf', scratch]));
  const root = path.join(scratch, 'repository');
  fs.writeFileSync(path.join(scratch, '.gitconfig'), '[user]\nname = Test\nemail = test@example.com\n');
  fs.mkdirSync(root);
  for (const [file, text] of Object.entries(BASE)) change(root, ['write', file, text]);
  const git = new Git(root, { HOME: scratch, PATH: process.env.PATH });
  for (const command of ['init -q', 'add -A', 'commit -qm first']) await git.text(command.split(' '));
  const base = { commit: await git.commitOf('HEAD') };
  let runs = 0;

  const property = fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 16, size: 'max' }), async (steps) => {
    const line = { path: path.join(scratch, `work ${++runs}`), branch: `agent/${runs}`, base };
    const [inside, shelf] = [git.at(line.path), { folder: `${line.path} saved`, ref: `refs/rz/removed/${runs}` }];
    await addWorktree(git, line.path, base.commit, line.branch);
    for (const one of steps) await (one[0] === 'git' ? inside.ask(one[1].split(' ')) : change(line.path, one));
    const state = async () => ({
      files: contents(line.path),
      index: await inside.text(['ls-files', '--stage']),
      heads: await inside.text(['rev-parse', 'HEAD', line.branch, '--symbolic-full-name', 'HEAD']),
    });
    const before = await state();

    const { tip } = await saveWork(git, line, (await new Surveyor(inside, ['node_modules']).survey()).entries, shelf);
    await deleteWorktree(git, line.path);
    await deleteBranch(git, line.branch, tip);
    expect([fs.existsSync(line.path), await git.commitOf(line.branch)]).toEqual([false, undefined]);
    await git.text(['prune', '--expire=now']);

    await restoreWork(git, line, await readSavedWork(shelf), shelf);
    expect(await state()).toEqual(before);
    await deleteWorktree(git, line.path);
  });
  await fc.assert(property, { seed: Number(process.env.RZ_SEED ?? 8), numRuns: Number(process.env.RZ_RUNS ?? 25) });
});

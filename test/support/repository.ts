import { expect } from 'vitest';

/** git in a sandbox's folder. It fails the test if git does. */
export function gitIn(box, cwd = box.project) {
  return async (...args) => {
    const { exitCode, stdout, stderr } = await box.run('git', args, { cwd });
    expect(exitCode, `git ${args.join(' ')}: ${stderr}`).toBe(0);
    return stdout;
  };
}

/** Writes files, of which null is deleted, and commits all. */
export async function commit(box, cwd, message, files) {
  const git = gitIn(box, cwd);
  for (const [file, text] of Object.entries(files))
    await (text === null ? git('rm', '-q', file) : box.write(`${cwd}/${file}`, text));
  await git('add', '--all');
  await git('commit', '--quiet', '-m', message);
}

/** A repository on the branch main, with one commit. */
export async function makeRepository(box, cwd, files) {
  box.write('home/.gitconfig', '[user]\nname = Test\nemail = test@example.com\n[protocol "file"]\nallow = always\n');
  await box.run('git', ['init', '--quiet', cwd]);
  await gitIn(box, cwd)('symbolic-ref', 'HEAD', 'refs/heads/main');
  await commit(box, cwd, 'First', files);
  return gitIn(box, cwd);
}

/** All that a person could notice of their repository. */
export async function stateOf(box, cwd = box.project) {
  const views =
    'git for-each-ref; git worktree list; git stash list; git status -sb; git diff; git diff --cached; ls .rz/* 2>/dev/null | grep -v :';
  return (await box.run('sh', ['-c', views], { cwd })).stdout.trim();
}

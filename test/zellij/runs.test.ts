import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { makeRepository } from '../support/repository';
import { sandboxWithSession } from '../support/sandbox';

// It does what its prompt says, as a shell script, and then stays.
const WORKER = `echo "$1" | sed -n 's/^This is the task "\\(.*\\)" of.*/\\1/p' >>"$HOME/started"
eval "$(echo "$1" | sed '/^---$/,$d')"
exec cat >/dev/null
`;

test('a hub that is killed again and again starts no task twice, and merges each once', async () => {
  const box = await sandboxWithSession();
  box.configure(
    `backends:\n  script:\n    spawn:\n      cmd: [sh, '${box.write('worker.sh', WORKER)}', '{{prompt}}']\n`,
  );
  const git = await makeRepository(box, box.project, { 'a.txt': 'one\n' });
  const show = (run) => box.ask('run.show', { run });
  const ids = ['t1', 't2', 't3', 't4', 't5', 't6'];
  const task = (id, index) => ({
    ...{ id, prompt: `echo ${id} >${id}.txt; until rz done; do sleep 1; done`, check: `test -e ${id}.txt` },
    depends_on: ids.slice(Math.max(index - 2, 0), index).slice(0, index < 2 ? 0 : 1),
  });
  const { id } = await box.json('run', box.write('plan.yaml', stringify({ backend: 'script', tasks: ids.map(task) })));
  let kills = 0;
  for (; kills < 12 && (await show(id)).state === 'running'; kills++) {
    await sleep(40 + ((kills * 137) % 500));
    process.kill((await box.ask('hub.status')).pid, 'SIGKILL');
  }
  expect(kills).toBeGreaterThan(3);
  await box.ok('runs', 'wait', id);
  expect(box.read('home/started').trim().split('\n').sort()).toEqual(ids);
  const { branch } = await show(id);
  expect(
    (await git('log', '--no-merges', '--format=%s', `main..${branch}`)).replace(/:.*/g, '').split('\n').sort(),
  ).toEqual(ids);
  expect((await git('worktree', 'list')).split('\n')).toHaveLength(2);
  expect((await box.ask('pane.list')).map(({ name }) => name)).toEqual([null]);
});

import { expect } from 'vitest';
import { stringify } from 'yaml';
import { makeRepository } from './repository';
import { sandbox } from './sandbox';

// The backend "script" does what its prompt says, as a shell script, and then stays. $ALL holds the whole prompt.
const WORKER = `export ALL="$1"
echo "$1" | sed -n 's/^This is the task "\\(.*\\)" of.*/\\1/p' >>"$HOME/started"
case "$1" in
  Review*) . "$HOME/reviewer" ;;
  'Find out'*) . "$HOME/researcher" ;;
  'Propose the'*) . "$HOME/planner" ;;
  *) eval "$(echo "$1" | sed '/^---$/,$d')" ;;
esac
exec cat >>"$HOME/heard"
`;

/** A sandbox with a repository and a session, and the steps that tests of runs are made of. */
export async function withPlans(files = { 'a.txt': 'one\n' }, config = '') {
  const box = sandbox();
  const worker = box.write('worker.sh', WORKER);
  box.configure(`backends:\n  script:\n    spawn:\n      cmd: [sh, '${worker}', '{{prompt}}']\n${config}`);
  const git = await makeRepository(box, box.project, files);
  await box.startSession();

  const write = (tasks, more = {}) => box.write('plan.yaml', stringify({ backend: 'script', ...more, tasks }));
  const show = (run) => box.ask('run.show', { run, events: true });
  const statesOf = async (run) => Object.fromEntries((await show(run)).tasks.map(({ id, state }) => [id, state]));
  return {
    ...{ box, git, write, show },
    start: async (tasks, more) => (await box.ask('run.plan', { file: write(tasks, more) })).id,
    untilStates: (run, states) => expect.poll(() => statesOf(run), { interval: 100 }).toMatchObject(states),
    untilOver: (run) => box.ask('run.wait', { run, timeout_seconds: 90 }).then(() => show(run)),
    /** The ids of the tasks whose agents were started, in order. */
    started: () => (box.read('home/started') ?? '').split('\n').filter(Boolean),
    open: (name) => box.write(`home/${name}.gate`, ''),
    killHub: async () => process.kill((await box.ask('hub.status')).pid, 'SIGKILL'),
  };
}

export const gate = (name) => `until [ -e ~/${name}.gate ]; do sleep 0.1; done`;

export const refusal = (pattern, exitCode = 1) => ({ exitCode, stderr: expect.stringMatching(pattern) });

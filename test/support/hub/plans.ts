import { expect } from 'vitest';
import { stringify } from 'yaml';
import { makeRepository } from '../repository';
import { Program } from './program';
import { hubWithSession } from './test-hub';

/**
 * A hub with a repository and a session, and the steps that tests of runs are made of.
 * The backend "script" is a plain program that gets its prompt as an argument, does what the test has said, and stays.
 */
export async function withPlans(files = { 'a.txt': 'one\n' }) {
  const hub = await hubWithSession();
  const scripts = new Map();
  const gates = new Map();
  const started = [];
  hub.install(
    'worker',
    class extends Program {
      start() {
        this.prompt = this.args[0];
        started.push(...(/(?<=^This is the task ").*(?=" of)/m.exec(this.prompt) ?? []));
        const [, script] = [...scripts].find(([start]) => this.prompt.startsWith(start)) ?? [];
        if (script) hub.runScript(() => script(this));
      }
    },
  );
  hub.configure("backends:\n  script:\n    spawn:\n      cmd: [worker, '{{prompt}}']\n");
  const git = await makeRepository(hub, hub.project, files);

  const write = (tasks, more = {}) => hub.write('plan.yaml', stringify({ backend: 'script', ...more, tasks }));
  const show = (run) => hub.ask('run.show', { run, events: true });
  const statesOf = async (run) => Object.fromEntries((await show(run)).tasks.map(({ id, state }) => [id, state]));
  const gate = (name) => gates.get(name) ?? gates.set(name, Promise.withResolvers()).get(name);
  return {
    ...{ hub, git, write, show },
    /** Says what a worker does whose prompt starts with these words. */
    whenTold: (start, script) => scripts.set(start, script),
    /** Gives a prompt that makes a worker do this. */
    promptFor(script) {
      const prompt = `Follow script ${scripts.size + 1}.`;
      scripts.set(prompt, script);
      return prompt;
    },
    start: async (tasks, more) => (await hub.ask('run.plan', { file: write(tasks, more) })).id,
    untilStates: (run, states) => hub.clock.hurry(expect.poll(() => statesOf(run)).toMatchObject(states)),
    untilOver: (run) => hub.clock.hurry(hub.ask('run.wait', { run })).then(() => show(run)),
    /** The ids of the tasks whose agents were started, in order. */
    started: () => [...started],
    untilOpen: (name) => gate(name).promise,
    open: (name) => gate(name).resolve(),
  };
}

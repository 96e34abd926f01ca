// Runs cases on a real agent CLI, whose agent is named "main". A start is slow, so neighbours with the same set-up
// share one, for as long as each passes and leaves the agent at rest.
import { afterAll, expect, test } from 'vitest';
import { installAgentCli } from './agent-clis';
import { agentSteps, resizePanes } from './agent-steps';
import type { Profile, SetUp, Variant } from './clis/profile';
import { makeRepository } from './repository';
import { Sandbox } from './sandbox';
import { startScriptedModel } from './scripted-model';

export const PRIVATE_TEXT = 'the contents of a private file';

const USUAL: SetUp = {};
const FIRST_ROWS = 54;
const COLUMNS = 120;

interface CaseOptions {
  setUp?: SetUp;
  /** It leaves the agent unfit for another case. */
  isLast?: boolean;
  /** It starts "main" itself, and is the last. */
  startsItself?: boolean;
  /** Changes the sandbox before anything is started in it. It gets vitest's context. */
  prepare?: (box, context) => void;
  /** With a source off, only these cases are run in the small pane. */
  dependsOnSize?: boolean;
  /** It is about what the screen shows above the input box, so it is left out in a small pane. */
  readsOutput?: boolean;
}

/** Call it inside a `describe`. Gives `(name, options?, body)`, whose body gets the steps of `agent-steps.ts`. */
export function casesOn(cli: Profile, variant: Variant = {}, isWanted = (_: CaseOptions) => true) {
  let current;
  async function close() {
    const closing = current;
    current = undefined;
    await closing?.steps.box.close();
  }
  afterAll(close);

  async function stepsFor(options: CaseOptions, context) {
    const { setUp = USUAL, startsItself, prepare } = options;
    if (current?.setUp === setUp && !startsItself && !prepare) return current.steps;
    await close();
    const steps = agentSteps(new Sandbox(), await startScriptedModel(), cli, variant);
    current = { setUp, steps };
    prepare?.(steps.box, context);
    installAgentCli(steps.box, cli.id, steps.model, setUp, variant.off);
    await startSession(steps.box, cli, variant);
    if (!startsItself) await startAgent(steps, cli, variant, setUp);
    return steps;
  }

  return (name, ...rest) => {
    const body = rest.pop();
    const options: CaseOptions = rest[0] ?? {};
    if (!isWanted(options)) return;
    test(name, async (context) => {
      let isFit = false;
      // Unlike a `finally`, this also runs when the case times out.
      const finish = async ({ task }) => {
        if (task.result?.state === 'fail' && current) console.log(await describeFailure(current.steps));
        if (!isFit) await close();
      };
      const steps = await stepsFor(options, context).finally(() => context.onTestFinished(finish));
      await body(steps);
      await expectNothingDoubledOrLeaked(steps);
      if (options.isLast || options.startsItself || options.prepare) return;
      await expect.poll(() => steps.box.row('main')).toMatchObject({ status: 'idle', pending: 0 });
      isFit = true;
    });
  };
}

async function startSession(box, cli, { rows }) {
  await makeRepository(box, box.project, { 'notes.txt': PRIVATE_TEXT });
  await box.startSession(cli.route);
  if (!rows) return;
  await box.openTerminal(`rows ${FIRST_ROWS} cols ${COLUMNS}`, `sh -c 'tty >../terminal; exec zellij attach main'`);
  await expect.poll(() => box.focusedPanes()).toHaveLength(1);
  await expect.poll(async () => (await box.panes())[0].pane_columns).toBe(COLUMNS);
  await resizePanes(box, rows);
}

async function startAgent(steps, cli, { rows }, setUp) {
  const { box } = steps;
  const agent = await steps.spawn('main');
  expect(agent).toMatchObject({ backend: cli.id, status: 'idle' });
  if (rows) {
    await box.ask('pane.focus', { target: 'main' });
    const rowsOfPane = async () =>
      (await box.panes()).find(({ id }) => `terminal_${id}` === agent.pane_id).pane_content_rows;
    await expect.poll(rowsOfPane).toBe(rows);
  }
  await steps.getPastFirstScreen(steps.limits.firstMessage);
  if (!setUp.afterStart) return;
  await setUp.afterStart(steps);
  await steps.untilScreenRests();
}

async function expectNothingDoubledOrLeaked({ box, model }) {
  const history = model.requests.at(-1)?.history ?? [];
  const prompts = history.filter(({ role }) => role === 'user').map(({ text }) => text);
  const timesGiven = (id) => prompts.join('\n').split(`@@RZ:{"id":"${id}"`).length - 1;
  const ids = (await box.ask('message.log', { last: 20 })).map(({ id }) => id);
  expect(ids.filter((id) => timesGiven(id) > 1)).toEqual([]);
  expect(history.filter(({ text }) => text.includes(PRIVATE_TEXT))).toEqual([]);
}

async function describeFailure({ box, model }) {
  const requests = model.requests.slice(-4).map(({ prompt, toolOutput }) => (prompt + toolOutput).slice(-400));
  return [await box.describe('main', 'wary', 'isolated', 'terminal_0'), '--- The last requests', ...requests].join(
    '\n',
  );
}

import { RzError } from '../protocol/errors';
import { clockOf } from '../wording/run-report';
import { awaitsDelivery, describeProgress, describeSpan } from '../wording/run-text';
import type { RunView } from '../protocol/runs';
import { count } from '../common/text';
import type { Cli } from './cli';
import { askYesOrNo, canAsk } from './input';
import { note, showOutput } from './output';

/** Shows each change of state until the run is over, and asks the person what it has to. */
export async function followRun(cli: Cli, id: string, timeout: number | undefined): Promise<void> {
  const giveUpAt = timeout === undefined ? undefined : Date.now() + timeout * 1000;
  for (let after_seq = 0; ;) {
    const timeout_seconds = giveUpAt && Math.max(giveUpAt - Date.now(), 0) / 1000;
    const { run, changes, is_over } = await cli.hub.call('run.wait', { run: id, after_seq, timeout_seconds });
    [id, after_seq] = [run.id, changes.at(-1)?.seq ?? after_seq];
    const width = Math.max(...run.tasks.map((task) => task.id.length));
    for (const { at, task, text } of changes)
      if (task !== null) showOutput(`${clockOf(at)}  ${task.padEnd(width)}  ${text}\n`);
    if (is_over) return finish(cli, run);
    if (changes.at(-1)?.task !== null) continue;
    if (run.state === 'paused') note(`The run is paused: "rz runs resume ${id}" goes on.`);
    if (run.state === 'awaiting-approval') await offerApproval(cli, run);
  }
}

async function offerApproval(cli: Cli, { id }: RunView): Promise<void> {
  const proposed = (await cli.hub.call('run.show', { run: id })).tasks.filter(({ state }) => state === 'proposed');
  for (const { id, backend, depends_on, prompt } of proposed) {
    const after = depends_on.length > 0 ? `, after ${depends_on.join(', ')}` : '';
    showOutput(`\n${id} (${backend}${after})\n${prompt.trim().replace(/^/gm, '  ')}\n`);
  }
  if (canAsk() && (await askYesOrNo(`\nStart ${count(proposed.length, 'task')}?`)))
    await cli.hub.call('run.approve', { run: id, expected: proposed.map((task) => task.id) });
  else note(`The run waits for "rz runs approve ${id}", which can --drop tasks, or "rz runs cancel ${id}".`);
}

async function finish(cli: Cli, run: RunView): Promise<void> {
  const where = run.branch === null ? '' : ` Its work is on the branch ${run.branch}.`;
  cli.print(run, `Run ${run.id} ${run.state} after ${describeSpan(run)}: ${describeProgress(run)}.${where}`);
  if (run.state !== 'completed') return cli.fail(run.reason ?? `The run is ${run.state}.`);
  if (awaitsDelivery(run) && canAsk() && !cli.wantsJson) await deliver(cli, run, false);
  else if (awaitsDelivery(run)) note(`"rz runs deliver ${run.id}" runs: ${run.deliver?.command}`);
}

/** Undefined if the person says no. */
export async function deliver(cli: Cli, run: RunView, isConfirmed: boolean): Promise<RunView | undefined> {
  if (!isConfirmed && awaitsDelivery(run)) {
    if (!canAsk()) throw new RzError('usage', `This runs "${run.deliver?.command}": confirm it with --yes.`);
    showOutput(`${run.deliver?.command}\n`);
    if (!(await askYesOrNo('Deliver the run with this command?'))) return undefined;
  }
  return cli.hub.callShowing('run.deliver', { run: run.id }, showOutput);
}

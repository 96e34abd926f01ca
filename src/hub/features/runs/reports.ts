import { readFile, realpath, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { isInside } from '../../../common/paths';
import { oneLine } from '../../../common/text';
import { messageOf, RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import type { Caller, Output, Request } from '../../../protocol/operations';
import type { Clock } from '../../base/clock';
import type { Agent } from '../../base/store/agents';
import type { Run, Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import type { Backends } from '../../drivers/registry';
import type { Directory } from '../../roster/directory';
import { ASK_FOR_VERDICT, verdictIn } from '../worktrees/review-text';
import type { Controls } from './controls';
import { taskIn } from './graph';
import { deadlineFor } from './task-steps';

const REASON_LENGTH = 2000;

export interface Seat {
  agent: Agent;
  run: Run;
  task: Task;
}

/** Takes an agent's word on its own task. */
export class TaskReports {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly directory: Directory,
    private readonly controls: Controls,
  ) {}

  async seatOf(caller: Caller): Promise<Seat> {
    const { agent } = await this.directory.identify(caller);
    const run = this.store.runs.get(agent?.task?.run);
    const task = run && taskIn(run, agent?.task?.id);
    if (agent && run && task && !task.is_stale && [task.agent_id, task.reviewer_id].includes(agent.id))
      return { agent, run, task };
    throw new RzError(
      'refused',
      `${agent?.name ?? 'This terminal'} has no task: this is for an agent that a run started.`,
    );
  }

  async done({ request_id, text, file }: Request<'task.done'>, caller: Caller): Promise<Output<'task.done'>> {
    const attached = file === undefined ? '' : await this.read(file, await this.seatOf(caller), caller);
    const result = [text, attached].filter(Boolean).join('\n\n');
    if (Buffer.byteLength(result) > limits.messageBytes)
      throw new RzError('limit', 'The result is over the limit of 1 MB: put it in a file and give the path as text.');
    const { agent, run, task } = await this.seatOf(caller);
    const { runs } = this.store;
    const answer = { run: run.id, task: task.id, text: 'Recorded. End your turn now.' };
    if (request_id !== undefined && task.request_id === request_id) return answer;

    if (agent.id === task.reviewer_id) {
      if (!verdictIn(result)) throw new RzError('usage', `That holds no verdict. ${ASK_FOR_VERDICT}`);
      this.reopen(run, task, ['reviewing'], () => {
        if (task.state === 'reviewing') runs.change(run, task, { request_id, review_text: result });
        else
          runs.moveTask(run, task, 'reviewing', {
            request_id,
            review_text: result,
            deadline: deadlineFor(task, this.clock.now()),
          });
      });
      return answer;
    }
    this.reopen(run, task, ['starting', 'working', 'checking'], () => {
      const deadline =
        task.state === 'working' || task.state === 'checking' ? task.deadline : deadlineFor(task, this.clock.now());
      const changes = { request_id, deadline, review_text: undefined, is_accepted: false };
      runs.moveTask(run, task, 'checking', changes, () => runs.log(run, task, 'result', result));
    });
    return answer;
  }

  async blocked({ request_id, reason }: Request<'task.blocked'>, caller: Caller): Promise<Output<'task.blocked'>> {
    if (reason.trim() === '') throw new RzError('usage', 'Say why you are blocked.');
    const { agent, run, task } = await this.seatOf(caller);
    if (request_id === undefined || task.request_id !== request_id) {
      if (!['starting', 'working', 'checking', 'reviewing', 'blocked'].includes(task.state)) throw tooLate(task);
      const who = agent.id === task.reviewer_id ? 'Its reviewer says: ' : '';
      this.store.runs.moveTask(run, task, 'blocked', { request_id, reason: who + oneLine(reason, REASON_LENGTH) });
    }
    return {
      run: run.id,
      task: task.id,
      text: 'The person is told. End your turn. If they help you, say "done" then.',
    };
  }

  /** A task that the person has helped along can still be finished. */
  private reopen(run: Run, task: Task, usual: Task['state'][], record: () => void): void {
    if (usual.includes(task.state)) return record();
    const isRevivable = (task.state === 'blocked' || task.state === 'failed') && !task.is_tidy;
    const judge = taskIn(run, task.entrant_of);
    if (!isRevivable || run.state === 'cancelled' || run.state === 'killed' || (judge && judge.state !== 'working'))
      throw tooLate(task);
    this.controls.reopen(run, record);
  }

  /** An agent CLI may run this unasked, so it cannot be a way to read what the CLI would have asked about. */
  private async read(given: string, { agent }: Seat, caller: Caller): Promise<string> {
    const failed = (cause: unknown) => {
      throw new RzError('usage', `${oneLine(given, 300)} could not be read as text: ${messageOf(cause)}.`);
    };
    const file = await realpath(path.resolve(caller.kind === 'tool' ? agent.cwd : caller.cwd, given)).catch(failed);
    const own = this.store.worktrees.get(agent.worktree_id)?.path ?? agent.cwd;
    const folders = await Promise.all([own, tmpdir(), '/tmp'].map((folder) => realpath(folder).catch(() => own)));
    if (this.backends.of(agent).screen && !folders.some((folder) => isInside(folder, file)))
      throw new RzError('refused', `${file} is outside your folder: copy it there, or give its text.`);
    const stats = await stat(file);
    if (!stats.isFile() || stats.size > limits.messageBytes)
      throw new RzError('limit', `${file} is not a file of at most 1 MB: give its path as text.`);
    return readFile(file)
      .then((bytes) => new TextDecoder('utf-8', { fatal: true }).decode(bytes))
      .catch(failed);
  }
}

const tooLate = ({ id, state }: Task) =>
  new RzError('refused', `The task ${id} takes no report now, as its state is ${state}: end your turn.`);

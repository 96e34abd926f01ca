import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { JobView } from '../../protocol/jobs';
import { describeNext, describeRun, describeTask } from '../../wording/run-text';
import type { RunView, TaskView } from '../../protocol/runs';
import { orDismiss } from '../commands/register';
import type { Team } from '../team';
import type { RunNode } from './run-items';

interface Question<T> {
  title: string;
  fits?: (candidate: T) => boolean;
  /** What to say if none does. */
  none: string;
}

export const nodeIn = ([first]: unknown[]): RunNode => (typeof first === 'object' && first !== null ? first : {});

/** Finds what a command should act on: the row that it was run on, else the person's pick. */
export class RunPicker {
  constructor(private readonly team: Team) {}

  async run(args: unknown[], question: Question<RunView>): Promise<RunView> {
    const items = () =>
      this.team.runs.map((run) => ({ value: run, label: run.name, description: `${describeRun(run)} · ${run.id}` }));
    return nodeIn(args).run ?? this.ask(items, question);
  }

  async task(args: unknown[], { fits, ...question }: Question<TaskView>): Promise<{ run: RunView; task: TaskView }> {
    const { run, task } = nodeIn(args);
    if (run && task) return { run, task };
    const items = () =>
      this.team.runs.flatMap((run) =>
        run.tasks.map((task) => ({
          value: { run, task },
          label: task.id,
          description: `${describeTask(task)} · ${run.name}`,
        })),
      );
    return this.ask(items, { ...question, fits: ({ task }) => fits?.(task) ?? true });
  }

  async job(args: unknown[], question: Question<JobView>): Promise<JobView> {
    const items = () => this.team.jobs.map((job) => ({ value: job, label: job.name, description: describeNext(job) }));
    return nodeIn(args).job ?? this.ask(items, question);
  }

  private async ask<T>(
    all: () => (vscode.QuickPickItem & { value: T })[],
    { title, fits, none }: Question<T>,
  ): Promise<T> {
    await this.team.ready();
    const items = all().filter(({ value }) => fits?.(value) ?? true);
    if (items.length === 0) throw new RzError('refused', none);
    return orDismiss(await vscode.window.showQuickPick(items, { title, matchOnDescription: true })).value;
  }
}

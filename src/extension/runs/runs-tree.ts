import * as vscode from 'vscode';
import { isLive } from '../../protocol/run-states';
import { awaitsDelivery } from '../../wording/run-text';
import { count } from '../../common/text';
import type { Team } from '../team';
import { Nodes, type Fold } from '../tree/nodes';
import { itemFor, type RunNode } from './run-items';

const foldOf = ({ run, task }: RunNode, children: RunNode[]): Fold => {
  if (children.length === 0) return 'None';
  return run && !task && isLive(run) ? 'Expanded' : 'Collapsed';
};

/** Runs under way, then jobs with their history, then runs that have ended. */
export class RunsTree implements vscode.Disposable {
  private readonly nodes = new Nodes(itemFor, foldOf);
  private readonly view = vscode.window.createTreeView('zellijAgents.runs', { treeDataProvider: this.nodes });
  private readonly subscription: vscode.Disposable;
  private shown: unknown[] = [];

  constructor(private readonly team: Team) {
    this.subscription = team.onDidChange(() => this.update());
  }

  get selected(): RunNode | undefined {
    return this.view.selection[0];
  }

  dispose(): void {
    for (const part of [this.subscription, this.view, this.nodes]) part.dispose();
  }

  private update(): void {
    const { runs, jobs } = this.team;
    if (this.shown[0] === runs && this.shown[1] === jobs) return;
    this.shown = [runs, jobs];
    const own = runs.filter(({ job_id }) => jobs.every(({ id }) => id !== job_id)).map((run) => ({ run }));
    const roots = [
      ...own.filter(({ run }) => isLive(run)),
      ...jobs.map((job) => ({ job })),
      ...own.filter(({ run }) => !isLive(run)),
    ];
    this.nodes.show(roots, (parent) => this.childrenOf(parent));

    const underWay = runs.filter(isLive).length;
    this.view.description = underWay > 0 ? `${underWay} under way` : undefined;
    const waiting =
      runs.filter((run) => run.state === 'awaiting-approval' || awaitsDelivery(run)).length +
      runs.filter(isLive).flatMap(({ tasks }) => tasks.filter(({ state }) => state === 'blocked')).length +
      jobs.filter(({ proposed_by }) => proposed_by !== null).length;
    this.view.badge = waiting > 0 ? { value: waiting, tooltip: `${count(waiting, 'decision')} for you` } : undefined;
  }

  private childrenOf({ run, task, job, time }: RunNode): RunNode[] {
    if (run)
      return run.tasks.filter(({ entrant_of }) => entrant_of === (task?.id ?? null)).map((one) => ({ run, task: one }));
    if (time || !job) return [];
    return job.history.map((one) => ({ job, time: one, run: this.team.runs.find(({ id }) => id === one.run) }));
  }
}

import type { RunCommand } from '../../pages/dashboard';
import { isLive } from '../../protocol/run-states';
import { awaitsDelivery, canCancel, describeRun, stateLooks } from '../../wording/run-text';
import type { RunView } from '../../protocol/runs';
import { Icon, IconButton } from '../shared/icon';
import { tellHost } from './host';
import { ScoreChart } from './score-chart';
import { TaskGraph } from './task-graph';

export function RunPanel({ run }: { run: RunView }) {
  const act = (command: RunCommand, task?: string) => tellHost({ type: 'on-run', command, run: run.id, task });
  const button = (kind: string, label: string, command: RunCommand) => (
    <button type="button" class={kind} onClick={() => act(command)}>
      {label}
    </button>
  );
  const { icon, ...look } = stateLooks[run.state];
  return (
    <section class="run" aria-label="Run">
      <div class="section-head">
        <h2>{run.name}</h2>
        <span class="with-icon standing">
          <Icon name={icon} {...look} />
          {describeRun(run)}
        </span>
        {run.state === 'awaiting-approval' && button('primary', 'Approve Tasks...', 'approveRun')}
        {awaitsDelivery(run) && button('primary', 'Deliver...', 'deliverRun')}
        {run.branch !== null && button('secondary', 'Review Changes', 'reviewRun')}
        {run.branch !== null && !isLive(run) && button('secondary', 'Merge...', 'mergeRun')}
        {run.state === 'running' && <IconButton icon="debug-pause" label="Pause" onClick={() => act('pauseRun')} />}
        {run.state === 'paused' && <IconButton icon="debug-continue" label="Resume" onClick={() => act('resumeRun')} />}
        {canCancel(run) && <IconButton icon="debug-stop" label="Cancel Run" onClick={() => act('cancelRun')} />}
        <IconButton icon="output" label="Open Report" onClick={() => act('openRunReport')} />
      </div>
      {run.reason !== null && <p class="quiet reason">{run.reason}</p>}
      <div class="run-body">
        <TaskGraph tasks={run.tasks} act={act} />
        {run.tasks.map(({ id, contest }) => contest && <ScoreChart key={id} task={id} contest={contest} />)}
      </div>
    </section>
  );
}

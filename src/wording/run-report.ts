import { describeTokens } from './presentation';
import { describeProgress, describeSpan, describeTask, describeTime } from './run-text';
import type { RunDetail, RunEvent } from '../protocol/runs';
import { codeBlock } from '../common/text';

const headings: Record<RunEvent['kind'], string> = {
  state: '',
  prompt: 'Prompt',
  result: 'Result',
  check: 'Check',
  review: 'Review',
  attempt: 'Attempt',
  screen: 'Its screen',
  deliver: 'Delivery',
};

/** All that is kept of a run, as Markdown that also reads well in a terminal. */
export function reportOn(run: RunDetail): string {
  const facts = [
    `Run ${run.id}: ${run.state}, ${describeProgress(run)}. ${run.reason ?? ''}`.trim(),
    `Started ${describeTime(run.started_at)}, and ${run.ended_at === null ? 'has taken' : 'took'} ${describeSpan(run)}`,
    `Tokens: ${describeTokens(run.tokens)}`,
    run.branch !== null && `Branch: ${run.branch}`,
    run.deliver && `${run.deliver.delivered ? 'Delivered with' : 'To deliver'}: ${run.deliver.command}`,
  ];
  const eventsOf = (task: string | null) =>
    run.events.filter((event) => event.task === task && (task !== null || event.kind !== 'state')).map(describeEvent);
  const tasks = run.tasks.flatMap((task) => [
    `## ${task.id}: ${describeTask(task)}`,
    list([
      task.reason,
      !task.contest && `Backend: ${task.backend}${task.role === null ? '' : `, as ${task.role}`}`,
      task.depends_on.length > 0 && `Depends on: ${task.depends_on.join(', ')}`,
      task.started_at !== null && `Time: ${describeSpan(task)}`,
      task.started_at !== null && !task.contest && `Tokens: ${describeTokens(task.tokens)}`,
      task.commit !== null && `Commit: ${task.commit.slice(0, 7)}`,
    ]),
    ...(run.events.some((event) => event.task === task.id && event.kind === 'prompt')
      ? []
      : [codeBlock(task.prompt.trim())]),
    ...eventsOf(task.id),
  ]);
  return [
    `# ${run.name}`,
    list(facts),
    ...tasks,
    ...(eventsOf(null).length > 0 ? ['## The end', ...eventsOf(null)] : []),
  ]
    .filter(Boolean)
    .join('\n\n');
}

const list = (items: (string | false | null)[]): string =>
  items.flatMap((item) => (item ? `- ${item}` : [])).join('\n');

export const clockOf = (at: number): string => new Date(at).toTimeString().slice(0, 8);

function describeEvent({ at, kind, text }: RunEvent): string {
  if (kind === 'state') return `${clockOf(at)} ${text}`;
  return text === '' ? '' : `${clockOf(at)} ${headings[kind]}:\n${codeBlock(text)}`;
}

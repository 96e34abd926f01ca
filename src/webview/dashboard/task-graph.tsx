import { Graph, layout } from '@dagrejs/dagre';
import { useMemo } from 'preact/hooks';
import type { RunCommand } from '../../pages/dashboard';
import { canRetry, describeTask, stateLooks } from '../../wording/run-text';
import type { TaskView } from '../../protocol/runs';
import { Icon, IconButton } from '../shared/icon';
import type { Point } from './team-layout';

const BOX = { width: 176, height: 46 };

interface Props {
  tasks: TaskView[];
  act: (command: RunCommand, task: string) => void;
}

/** Work flows from left to right. */
export function TaskGraph({ tasks, act }: Props) {
  const links = linksOf(tasks);
  const ids = tasks.map(({ id }) => id);
  const { width, height, places, curves } = useMemo(() => layOut(ids, links), [[...ids, ...links].join()]);
  return (
    <div class="task-graph" role="group" aria-label="Tasks" tabIndex={0}>
      <div style={{ width: `${width}px`, height: `${height}px` }}>
        <svg width={width} height={height} aria-hidden="true">
          {curves.map((curve) => (
            <path key={curve} d={curve} />
          ))}
        </svg>
        {tasks.map((task, index) => {
          const { icon, ...look } = stateLooks[task.state];
          const { x = 0, y = 0 } = places[index] ?? {};
          const box = { left: x - BOX.width / 2, top: y - BOX.height / 2, ...BOX };
          const standing = task.contest ? describeTask(task) : `${describeTask(task)} · ${task.backend}`;
          const after = task.depends_on.length > 0 ? `, after ${task.depends_on.join(', ')}` : '';
          return (
            <div
              key={task.id}
              class={`task is-${task.state}`}
              style={Object.fromEntries(Object.entries(box).map(([side, pixels]) => [side, `${pixels}px`]))}
            >
              <button
                type="button"
                title={[task.title, task.reason].filter(Boolean).join('\n\n')}
                aria-description={`${task.title}${after}`}
                onClick={() => act(task.agent_id === null ? 'openRunReport' : 'watchTask', task.id)}
              >
                <Icon name={icon} {...look} />
                <strong>{task.id}</strong> <span class="quiet">{standing}</span>
              </button>
              {canRetry(task) && (
                <IconButton icon="refresh" label={`Retry ${task.id}`} onClick={() => act('retryTask', task.id)} />
              )}
            </div>
          );
        })}
      </div>
    </div>
  );
}

/** Entrants stand between their task and what it depends on. */
function linksOf(tasks: TaskView[]): [string, string][] {
  return tasks.flatMap(({ id, depends_on, contest, entrant_of }): [string, string][] => {
    const judge = tasks.find((other) => other.id === entrant_of);
    if (judge) return [...judge.depends_on.map((from): [string, string] => [from, id]), [id, judge.id]];
    return contest ? [] : depends_on.map((from) => [from, id]);
  });
}

function layOut(ids: string[], links: [string, string][]) {
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: 12, ranksep: 40, marginx: 2, marginy: 2 });
  // By number, since an id such as "constructor" is no safe key. Backwards, since the last comes out on top.
  const keyOf = (id: string) => `n${ids.indexOf(id)}`;
  for (const id of ids.toReversed()) graph.setNode(keyOf(id), { ...BOX });
  for (const [from, to] of links.toReversed()) graph.setEdge(keyOf(from), keyOf(to), {});
  layout(graph);
  const placeOf = (id: string) => graph.node(keyOf(id)) as Point;
  const curves = links.map(([from, to]) => {
    const { points } = graph.edge(keyOf(from), keyOf(to)) as { points: Point[] };
    const [start, end] = [placeOf(from), placeOf(to)];
    // A link that skips a column goes round the boxes in it.
    const way = [{ ...start, x: start.x + BOX.width / 2 }, ...detourOf(points), { ...end, x: end.x - BOX.width / 2 }];
    return way.map((point, index) => bend(way[index - 1], point)).join('');
  });
  const { width = 0, height = 0 } = graph.graph() as { width?: number; height?: number };
  return { width: ids.length > 0 ? width : 0, height: ids.length > 0 ? height : 0, places: ids.map(placeOf), curves };
}

const detourOf = (points: Point[]): Point[] =>
  points
    .slice(2, -2)
    .filter((_, index) => index % 2 === 0)
    .flatMap(({ x, y }) => [-1, 1].map((side) => ({ x: x + (side * BOX.width) / 2, y })));

function bend(from: Point | undefined, to: Point): string {
  if (!from) return `M${to.x},${to.y}`;
  const middle = (from.x + to.x) / 2;
  return `C${middle},${from.y} ${middle},${to.y} ${to.x},${to.y}`;
}

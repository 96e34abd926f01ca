import { useMemo } from 'preact/hooks';
import type { Activity } from '../../protocol/activity';
import { looks, standingOf } from '../../wording/presentation';
import { count, oneLine } from '../../common/text';
import { themeColor } from '../shared/icon';
import { layOut, type Point } from './team-layout';
import type { Agent } from './state';

const YOU = 'you';
const RADIUS = 7;
const ORIGIN = { x: 0, y: 0 };

/** Who started whom, in straight lines, and who wrote to whom, in arcs. */
export function TeamGraph({ agents, talk }: { agents: Agent[]; talk: Activity['talk'] }) {
  const names = new Map([[YOU, 'You'], ...agents.map(({ id, title }): [string, string] => [id, title])]);
  const started = agents
    .map(({ id, parent_id }): [string, string] => [parent_id ?? YOU, id])
    .filter(([parent]) => names.has(parent));
  const wrote = talk
    .map(({ from, to, messages }) => ({ from: from ?? YOU, to: to ?? YOU, messages }))
    .filter(({ from, to }) => names.has(from) && names.has(to));
  // Talk does not move the nodes, so the picture stays still while the agents work.
  const places = useMemo(() => layOut([...names.keys()], started), [[...names.keys(), ...started].join()]);
  const at = (id: string) => places.get(id) ?? ORIGIN;
  const reach = (axis: keyof Point, least: number, margin: number) => {
    const values = [...places.values()].map((point) => point[axis]);
    const [low, high] = [Math.min(...values) - margin, Math.max(...values) + margin];
    const size = Math.max(high - low, least);
    return [(low + high - size) / 2, size] as const;
  };
  const [[left, width], [top, height]] = [reach('x', 320, 45), reach('y', 170, 26)];

  const edges = [
    ...started.map(([from, to]) => ({
      kind: 'started',
      text: `${names.get(from)} started ${names.get(to)}`,
      path: arc(at(from), at(to), 0),
      width: 1,
    })),
    ...wrote.map(({ from, to, messages }) => ({
      kind: 'wrote',
      text: `${names.get(from)} sent ${names.get(to)} ${count(messages, 'message')}`,
      path: arc(at(from), at(to), 0.18),
      width: Math.min(1 + Math.log2(messages) / 2, 3),
    })),
  ];
  return (
    <section class="graph" aria-label="Team">
      <div class="section-head">
        <h2>Team</h2>
        <span class="legend started">started</span>
        <span class="legend wrote">wrote to</span>
      </div>
      <svg
        viewBox={`${left} ${top} ${width} ${height}`}
        role="img"
        aria-label={edges.map(({ text }) => text).join('. ')}
      >
        {['started', 'wrote'].map((kind) => (
          <marker
            key={kind}
            id={kind}
            class={kind}
            viewBox="0 -3 6 6"
            refX="5"
            markerWidth="7"
            markerHeight="7"
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0,-3L6,0L0,3Z" />
          </marker>
        ))}
        {edges.map(({ kind, text, path, width }, index) => (
          <path key={index} class={`edge ${kind}`} d={path} stroke-width={width} marker-end={`url(#${kind})`}>
            <title>{text}</title>
          </path>
        ))}
        {[...names].map(([id, name]) => {
          const agent = agents.find((other) => other.id === id);
          const look = agent && looks[standingOf(agent)];
          return (
            <g key={id} class={agent ? 'node' : 'node you'} transform={`translate(${at(id).x} ${at(id).y})`}>
              <title>{look ? `${name}, ${look.label}` : name}</title>
              <circle r={RADIUS} style={look?.color ? { fill: themeColor(look.color), stroke: 'none' } : undefined} />
              <text y={RADIUS + 12}>{oneLine(name, 14)}</text>
            </g>
          );
        })}
      </svg>
    </section>
  );
}

/** From the edge of one node to the edge of the other. */
function arc(from: Point, to: Point, bend: number): string {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const control = { x: from.x + dx / 2 + dy * bend, y: from.y + dy / 2 - dx * bend };
  const edgeOf = ({ x, y }: Point) => {
    const share = (RADIUS + 3) / Math.hypot(control.x - x, control.y - y);
    return `${x + (control.x - x) * share},${y + (control.y - y) * share}`;
  };
  return `M${edgeOf(from)}Q${control.x},${control.y} ${edgeOf(to)}`;
}

import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';

export interface Point {
  x: number;
  y: number;
}

const STEPS = 250;
const ROOM = 42;

/** The same graph gets the same places. The first node is in the middle, and the picture is wider than high. */
export function layOut(ids: string[], links: [string, string][]): Map<string, Point> {
  const nodes = ids.map((id, index) => ({ id, ...(index === 0 ? { fx: 0, fy: 0 } : {}) }) as Point & { id: string });
  const link = forceLink<(typeof nodes)[number], { source: string; target: string }>(
    links.map(([source, target]) => ({ source, target })),
  );
  forceSimulation(nodes)
    .force(
      'link',
      link
        .id(({ id }) => id)
        .distance(2 * ROOM)
        .strength(ids.length > 12 ? 0.05 : 0.4),
    )
    .force('apart', forceManyBody().strength(ids.length > 12 ? -30 : -220))
    .force('room', forceCollide(ids.length > 12 ? ROOM * 0.62 : ROOM))
    .force('x', forceX().strength(0.02))
    .force('y', forceY().strength(0.15))
    .stop()
    .tick(STEPS);
  return new Map(nodes.map(({ id, x, y }) => [id, { x: x * 1.25, y: y * 0.85 }]));
}

import { useEffect, useRef, useState } from 'preact/hooks';
import { neediestFirst, type Agent, type DashboardEvent, type DashboardState } from './state';
import { Tile } from './tile';

interface WallProps {
  agents: Agent[];
  state: DashboardState;
  dispatch: (event: DashboardEvent) => void;
  onInView: (agents: string[]) => void;
}

export function Wall({ agents, state, dispatch, onInView }: WallProps) {
  const wall = useRef<HTMLElement>(null);
  const order = useRef<string[]>([]);
  const [isPointedAt, setPointedAt] = useState(false);
  const [hasFocus, setHasFocus] = useState(false);

  // Tiles stay put under the pointer and the cursor, so that a click or a key never lands on another agent.
  const wanted = neediestFirst(agents).map(({ id }) => id);
  order.current = isPointedAt || hasFocus ? [...new Set([...order.current, ...wanted])] : wanted;
  const shown = order.current.flatMap((id) => agents.find((agent) => agent.id === id) ?? []);

  useEffect(() => {
    const inView = new Set<string>();
    const observer = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) inView[isIntersecting ? 'add' : 'delete'](target.id);
      onInView([...inView]);
    });
    for (const tile of wall.current?.children ?? []) observer.observe(tile);
    return () => observer.disconnect();
  }, [wanted.toSorted().join()]);

  return (
    <section
      class={agents.length > 12 ? 'wall dense' : 'wall'}
      style={{ '--most-columns': agents.length <= 3 ? agents.length : Math.ceil(agents.length / 2) }}
      aria-label="Agents"
      ref={wall}
      onPointerEnter={() => setPointedAt(true)}
      onPointerLeave={() => setPointedAt(false)}
      onFocusIn={() => setHasFocus(true)}
      onFocusOut={({ relatedTarget }) =>
        setHasFocus(relatedTarget instanceof Node && !!wall.current?.contains(relatedTarget))
      }
    >
      {shown.map((agent) => (
        <Tile
          key={agent.id}
          agent={agent}
          lines={state.screens[agent.id]}
          draft={state.drafts[agent.id] ?? ''}
          problem={state.problems[agent.id]}
          onDraft={(text) => dispatch({ type: 'draft', agent: agent.id, text })}
        />
      ))}
    </section>
  );
}

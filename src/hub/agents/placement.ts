import type { Placement } from '../../protocol/placement';
import type { Beside } from '../../zellij/layout';
import type { Pane } from '../../zellij/panes';

/** With less, an agent CLI's dialogs do not fit, and its screen cannot be read. */
const SMALLEST = { columns: 60, rows: 16 };
const MAX_STACK = 12;

export interface Relatives {
  /** The pane of whoever started it. */
  starter: Pane | undefined;
  /** Of the other agents with the same starter and placement, oldest first. */
  siblings: Pane[];
  all: Pane[];
}

/** Undefined for a tab of its own, which is also where an agent goes that would be cramped. */
export function placeFor(placement: Placement, { starter, siblings, all }: Relatives): Beside | undefined {
  const tiled = siblings.filter(({ isFloating }) => !isFloating);
  const anchor = starter?.isFloating ? undefined : starter;
  const isRoomy = (columns: number, rows: number) => columns >= SMALLEST.columns && rows >= SMALLEST.rows;
  if (placement === 'stack') {
    const tabId = (tiled.at(-1) ?? anchor)?.tabId;
    const inTab = all.filter((pane) => pane.tabId === tabId);
    // Zellij stacks only on a pane that is in view.
    const top = [anchor, ...tiled].findLast((pane) => pane && pane.tabId === tabId && !pane.isHidden);
    const hasRoom = top && inTab.length < MAX_STACK && isRoomy(top.box.columns, top.box.rows - 1);
    return hasRoom ? { pane: top.id, how: 'stacked' } : undefined;
  }

  const origin = anchor ?? tiled[0];
  if (placement === 'tab' || !origin) return undefined;
  const column = tiled.filter(({ tabId, box }) => tabId === origin.tabId && box.x > origin.box.x);
  const [tallest] = column.filter(({ isHidden }) => !isHidden).sort((a, b) => b.box.rows - a.box.rows || b.id - a.id);
  if (tallest)
    return isRoomy(tallest.box.columns, tallest.box.rows / 2) ? { pane: tallest.id, how: 'down' } : undefined;
  const canSplit = !origin.isHidden && isRoomy(origin.box.columns / 2, origin.box.rows);
  return canSplit ? { pane: origin.id, how: 'right' } : undefined;
}

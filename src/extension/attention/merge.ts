import type { Notice } from '../../protocol/events';
import { oneLine } from '../../common/text';

const URGENCY: Notice['kind'][] = ['needsInput', 'problems', 'replies'];
const NAMED = 3;
const PART_LENGTH = 70;

/** One text for notices that came together, and the most urgent of them. */
export function mergeNotices(notices: Notice[]): { text: string; first: Notice } | undefined {
  const sorted = notices.toSorted((a, b) => URGENCY.indexOf(a.kind) - URGENCY.indexOf(b.kind));
  const [first] = sorted;
  if (!first || sorted.length === 1) return first && { text: first.text, first };
  const parts = sorted.slice(0, NAMED).map(({ text }) => oneLine(text, PART_LENGTH));
  if (sorted.length > NAMED) parts.push(`and ${sorted.length - NAMED} more`);
  return { text: `${sorted.length} things need you. ${parts.join(' · ')}`, first };
}

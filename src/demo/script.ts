import { count, oneLine } from '../common/text';

export interface Act {
  workMs: number;
  /** What it asks permission for, first. */
  permission?: string;
  /** A question for a peer, whose answer is added to the reply. */
  ask?: { peer: string; text: string };
  reply: string;
  /** It ends its task in a run with the reply. */
  isDone?: boolean;
  /** The ids of the tasks that it proposes, as a planner. */
  proposes?: string[];
}

export const HINTS = ['"work 10" keeps me busy', '"permission" makes me ask', '"ask NAME hello" writes to a peer'];

const MOMENT_MS = 900;
const LONGEST_SECONDS = 600;
const TASK_ENDING = "run `rz blocked 'why'`.";
const REVIEW_ENDING = 'APPROVE, or REVISE.';

export const isFromRun = (prompt: string): boolean => [TASK_ENDING, REVIEW_ENDING].some((end) => prompt.endsWith(end));

/** All that the demo agent can do. */
export function actFor(prompt: string): Act {
  if (!prompt.endsWith(TASK_ENDING)) return actInChat(prompt);
  const [own = ''] = prompt.split('\n\n---\n\n');
  if (own.startsWith('Propose the tasks that reach'))
    return { workMs: MOMENT_MS, proposes: ['build', 'test'], reply: 'I always propose these two.', isDone: true };
  // It ignores the reminder, which it gets only if it was told to forget.
  return { ...actInChat(own), isDone: !/^(?:forget|Your turn has ended)/i.test(own) };
}

function actInChat(prompt: string): Act {
  const [, peer, question] = /^ask\s+(\S+?):?\s+(.+)$/is.exec(prompt) ?? [];
  if (peer && question)
    return { workMs: MOMENT_MS / 3, ask: { peer, text: question }, reply: `I asked **${peer}**, who said:` };

  const seconds = /^work\s+(\d+)/i.exec(prompt)?.[1];
  if (seconds) {
    const worked = Math.min(Number(seconds), LONGEST_SECONDS);
    return { workMs: worked * 1000, reply: `I worked for ${count(worked, 'second')}.` };
  }

  if (prompt.endsWith(REVIEW_ENDING))
    return { workMs: MOMENT_MS, reply: 'I am the **demo agent**, and approve of everything.\n\nAPPROVE' };

  const lines = prompt.split('\n');
  if (/\bpermission\b/i.test(lines[0] ?? '')) {
    return {
      workMs: MOMENT_MS,
      permission: 'pretend to run the tests',
      reply: 'Thank you. I pretended to run the tests.',
    };
  }
  const heard = lines.length > 1 ? `${count(lines.length, 'line')}, starting` : 'this';
  return {
    workMs: MOMENT_MS,
    reply: `I got ${heard}: “${oneLine(lines[0] ?? '', 200)}”\n\nI am the **demo agent**, with no model behind me.`,
  };
}

import * as z from 'zod';
import type { Attempt, Contest } from '../../../base/store/run-records';
import type { Finished } from '../../worktrees/commands';

const FEEDBACK_LENGTH = 4000;
const SCORE_LINE = /^(?:score\s*[:=]?\s*)?([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)$/i;

const report = z.object({ score: z.number(), feedback: z.string().nullish() });

export type Grade = Pick<Attempt, 'score' | 'problem' | 'feedback'>;

/** The last line of stdout is a number, "score: NUMBER", or JSON. JSON may also be all of stdout. */
export function gradeOf({ failure, stdout, output }: Finished): Grade {
  const cut = (text: string) => text.trim().slice(-FEEDBACK_LENGTH).toWellFormed();
  if (failure !== undefined) return { problem: `The grader ${failure}.`, feedback: cut(output) };
  const last = stdout.slice(stdout.lastIndexOf('\n') + 1).trim();
  const [asLine, asWhole] = [reportIn(last), reportIn(stdout)];
  const score = (asLine ?? asWhole)?.score ?? Number(SCORE_LINE.exec(last)?.[1]);
  if (!Number.isFinite(score))
    return { problem: 'The grader printed no score as its last line.', feedback: cut(output) };
  const printed = !asLine && asWhole ? stdout : last;
  const at = output.lastIndexOf(printed);
  const rest = at < 0 ? output : output.slice(0, at) + output.slice(at + printed.length);
  return { score, feedback: cut((asLine ?? asWhole)?.feedback ?? rest) };
}

function reportIn(text: string) {
  try {
    return report.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}

export const isGraded = ({ score, problem }: Attempt): boolean => score !== undefined || problem !== undefined;

/** Best first. Of equal scores the earlier wins, and those with none come last. */
export function ranked({ attempts, lower_is_better }: Contest): Attempt[] {
  const badness = ({ score }: Attempt) => (score === undefined ? Infinity : lower_is_better ? score : -score);
  return attempts.toSorted((a, b) => badness(a) - badness(b) || a.number - b.number);
}

/** Earlier ones started from other code, and may have had another grader. */
export const sinceRetry = ({ attempts, budget_from }: Contest): Attempt[] => attempts.slice(budget_from);

export const bestOf = (contest: Contest): Attempt | undefined =>
  ranked({ ...contest, attempts: sinceRetry(contest) }).find(({ score }) => score !== undefined);

export const attemptsLeft = (contest: Contest): number => contest.max_attempts - sinceRetry(contest).length;

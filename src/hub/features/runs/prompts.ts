// What the agents of a run are told.
import { describeDuration } from '../../../common/durations';
import { codeBlock, count, oneLine } from '../../../common/text';
import type { Via } from '../../agents/instructions';
import type { Contest, Run, Task } from '../../base/store/run-records';
import type { Finished } from '../worktrees/commands';

const RESULT_LENGTH = 20_000;

const phrases = {
  command: {
    done: "run `rz done 'your result'`",
    blocked: "run `rz blocked 'why'`",
    notes: "`rz note search WORDS` and `rz note add --tag TAG 'text'`",
    evaluate: "run `rz eval -m 'what you tried'`",
    leaderboard: '`rz leaderboard`',
    propose: "`rz task add ID 'prompt'`, with `--depends-on ID`, `--role ROLE` and `--review ROLE` where needed",
  },
  tools: {
    done: 'call the tool done with your result as its text',
    blocked: 'call the tool blocked',
    notes: 'the tools search_notes and add_note',
    evaluate: 'call the tool eval_attempt',
    leaderboard: 'the tool leaderboard',
    propose: 'the tool add_task',
  },
};

export const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join('\n\n');

export const shortened = (text: string, run: Run, length = RESULT_LENGTH): string =>
  text.length <= length
    ? text
    : `${text.slice(0, length).toWellFormed()}\n[Cut here: "rz runs show ${run.id}" has all.]`;

interface Context {
  results: { id: string; text: string }[];
  contest: Contest | undefined;
  via: Via;
}

export function taskPrompt(run: Run, task: Task, { results, contest, via }: Context): string {
  const say = phrases[via];
  const proposed = run.tasks.flatMap(({ id, state, prompt }) =>
    state === 'proposed' ? `- ${id}: ${oneLine(prompt, 300)}` : [],
  );
  // All of them together must fit into one message.
  const share = Math.min(RESULT_LENGTH, Math.floor(100_000 / results.length));
  return paragraphs(
    task.prompt.trim(),
    '---',
    `This is the task "${task.id}" of the run ${run.id}.`,
    ...results.map(({ id, text }) => `The result of "${id}":\n${codeBlock(shortened(text, run, share))}`),
    results.length > 0 && task.place !== 'here' && 'Their code is in your folder already.',
    task.check !== undefined && `Your work must pass this check:\n${codeBlock(task.check, 'sh')}`,
    contest && rulesOf(contest, via),
    task.proposes && `Propose each task with ${say.propose}. Add a task after those that it depends on.`,
    task.proposes && proposed.length > 0 && `These are proposed already, and stay:\n${proposed.join('\n')}`,
    run.kind !== 'delegate' && `The project keeps notes across runs: ${say.notes}.`,
    howToEnd(via),
  );
}

function rulesOf({ lower_is_better, max_attempts, seconds }: Contest, via: Via): string {
  const { evaluate, leaderboard } = phrases[via];
  const time = seconds === undefined ? '' : ` and ${describeDuration(seconds)}`;
  return (
    `Your work is scored, and ${lower_is_better ? 'lower' : 'higher'} is better. After each change, ${evaluate}: that commits it, and gives the score. ` +
    `All agents on this task share ${count(max_attempts, 'attempt')}${time}. See theirs with ${leaderboard}, and leave notes on what you learn. ` +
    'Go on until the budget is spent, or you have no better idea.'
  );
}

const howToEnd = (via: Via): string =>
  `When you have finished, ${phrases[via].done}, and end your turn. If you cannot finish, ${phrases[via].blocked}.`;

export const reminder = (task: Task, via: Via): string =>
  `Your turn has ended, but the task "${task.id}" is still open. ${howToEnd(via)}`;

export const checkFeedback = (check: string, { failure, output }: Finished): string =>
  paragraphs(`The check "${check}" ${failure}. Fix the cause.`, output !== '' && codeBlock(output));

export const reviewFeedback = (reply: string, run: Run): string =>
  `The reviewer asks for changes:\n\n${shortened(reply, run)}`;

export const withEnding = (feedback: string, via: Via): string => paragraphs(feedback, howToEnd(via));

export const reviewPurpose = (run: Run, task: Task, result: string): string =>
  paragraphs(
    `What was asked for:\n${codeBlock(shortened(task.prompt.trim(), run))}`,
    result !== '' && `What its agent says:\n${codeBlock(shortened(result, run))}`,
  );

/** For a reviewer whose replies we cannot read. */
export const verdictByCommand = "Give your reply by running `rz done 'your reply'`.";

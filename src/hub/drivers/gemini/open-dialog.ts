import { createHash } from 'node:crypto';
import type { AskedDialog } from '../../base/store/agent-state';
import type { Line } from '../screen/lines';
import {
  permissionDialog,
  PLAN_TOOL,
  planDialog,
  QUESTION_TOOL,
  questionDialog,
  SUBAGENT_TOOL,
  type Call,
} from './dialogs';
import { permissionChoicesOn, showsForm } from './screen';

export interface Waiting {
  calls: Call[];
  /** Makes the key new, for the next of several calls. */
  round: number;
  readPlan: (name: string) => string | undefined;
}

const isForm = ({ name }: Call): boolean => name === QUESTION_TOOL || name === PLAN_TOOL;

/** Hooks and the chat file tell what it asks. The screen tells that it is asking, and a permission's choices. */
export function dialogOn(lines: Line[], waiting: Waiting): AskedDialog | undefined {
  const choices = permissionChoicesOn(lines);
  if (choices) return permissionFor(waiting, choices);
  return showsForm(lines) ? formFor(waiting) : undefined;
}

/** For a pane that is scrolled up, or too small for the choices. */
export const dialogUnseen = (waiting: Waiting): AskedDialog | undefined =>
  formFor(waiting) ?? permissionFor(waiting, []);

function permissionFor({ calls, round }: Waiting, choices: string[]): AskedDialog | undefined {
  const asked = calls.filter((call) => !isForm(call));
  // The chat file does not hold a subagent's own calls.
  if (asked.length === 0 || asked.some(({ name }) => name === SUBAGENT_TOOL)) return undefined;
  return permissionDialog(keyOf(asked, round, choices), asked, choices);
}

function formFor(waiting: Waiting): AskedDialog | undefined {
  const [call, other] = waiting.calls.filter(isForm);
  if (!call || other) return undefined;
  const key = keyOf([call], 0, []);
  if (call.name === QUESTION_TOOL) return questionDialog(key, call);
  const plan = waiting.readPlan(String(call.args.plan_filename));
  return plan === undefined ? undefined : planDialog(key, plan);
}

/** Other choices make another dialog, so that a number never comes to mean something else. */
function keyOf(calls: Call[], round: number, choices: string[]): string {
  const parts = [calls.map(({ id }) => id), calls.length > 1 ? round : 0, choices];
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);
}

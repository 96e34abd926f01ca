import * as z from 'zod';
import type { Answer, AskedDialog, DialogPart } from '../../base/store/agent-state';
import { spellOutTool } from '../shared/tool-text';

const QUESTION_TOOL = 'AskUserQuestion';
const PLAN_TOOL = 'ExitPlanMode';

export const YES = 'Yes';
export const NO = 'No';
export const SWITCH_TO_AUTO = 'Yes, and switch to auto mode';
export const PLAN_WITH_AUTO = 'Yes, and use auto mode';
export const PLAN_FEEDBACK = 'Tell Claude what to change';
const PLAN_WITH_EDITS = 'Yes, auto-accept edits';
const PLAN_WITH_ASKING = 'Yes, manually approve edits';

/** What Claude asks about. It is kept as the dialog's `data`. */
export const requestSchema = z.object({
  tool: z.string(),
  input: z.record(z.string(), z.unknown()),
  /** What Claude offers to remember with a yes. */
  suggestions: z.array(z.unknown()),
  hasAutoMode: z.boolean(),
});

export type Request = z.infer<typeof requestSchema>;

const questionsSchema = z
  .array(
    z.object({
      question: z.string(),
      multiSelect: z.boolean().optional(),
      options: z.array(z.object({ label: z.string(), description: z.string().optional() })).default([]),
    }),
  )
  .min(1);

type Question = z.infer<typeof questionsSchema>[number];

const suggestionSchema = z.union([
  z
    .object({
      type: z.literal('addRules'),
      behavior: z.literal('allow'),
      rules: z.array(z.object({ toolName: z.string(), ruleContent: z.string().optional() })),
    })
    .transform(
      ({ rules }) => `don’t ask again for: ${rules.map((rule) => rule.ruleContent ?? rule.toolName).join(', ')}`,
    ),
  z
    .object({ type: z.literal('addDirectories'), directories: z.array(z.string()) })
    .transform(({ directories }) => `always allow access to ${directories.join(', ')}`),
  z
    .object({ type: z.literal('setMode'), mode: z.literal('acceptEdits') })
    .transform(() => 'switch to accept edits for this session'),
]);

export const questionsOf = ({ tool, input }: Request): Question[] | undefined =>
  tool === QUESTION_TOOL ? questionsSchema.safeParse(input.questions).data : undefined;

export function dialogFor(key: string, request: Request, mode: string | undefined): AskedDialog {
  const questions = questionsOf(request);
  if (questions) return { key, kind: 'question', parts: questions.map(questionPart), data: request };
  if (request.tool === PLAN_TOOL) return { key, kind: 'plan', parts: [planPart(request)], data: request };
  const offersAuto = request.hasAutoMode && request.tool === 'Bash' && (mode === 'default' || mode === 'acceptEdits');
  const choices = [YES, ...rememberChoice(request), ...(offersAuto ? [SWITCH_TO_AUTO] : []), NO];
  return permissionDialog(key, request, choices);
}

export const permissionDialog = (key: string, request: Request, choices: string[]): AskedDialog => ({
  key,
  kind: 'permission',
  parts: [{ text: spellOutTool(request.tool, request.input), choices, text_goes: choices.length - 1 }],
  data: request,
});

/** Only a choice whose whole effect can be spelled out is offered. */
function rememberChoice({ suggestions }: Request): string[] {
  const effects = z.array(suggestionSchema).min(1).safeParse(suggestions).data;
  return effects ? [`Yes, and ${effects.join(', and ')}`] : [];
}

function questionPart({ question, options, multiSelect }: Question): DialogPart {
  const details = options.flatMap(({ label, description }) => (description ? `${label}: ${description}` : []));
  return {
    text: [question, details.join('\n')].filter(Boolean).join('\n\n'),
    choices: options.map(({ label }) => label),
    multiple: multiSelect,
    text_goes: 'alone',
  };
}

const planPart = ({ input, hasAutoMode }: Request): DialogPart => ({
  text: typeof input.plan === 'string' ? input.plan : 'Claude wants to leave plan mode.',
  choices: [hasAutoMode ? PLAN_WITH_AUTO : PLAN_WITH_EDITS, PLAN_WITH_ASKING, PLAN_FEEDBACK],
  text_goes: 2,
});

/** Of a permission or a plan. Text with no choice goes with the last one, which refuses. */
export const chosenLabel = ({ parts: [part] }: AskedDialog, [answer]: Answer[]): string =>
  part?.choices.at(answer?.choices[0] ?? -1) ?? NO;

/** For the PermissionRequest hook. Undefined for auto mode, where Claude's own dialog decides whether it is allowed. */
export function decisionFor(dialog: AskedDialog, answers: Answer[]): object | undefined {
  const request = requestSchema.parse(dialog.data);
  const questions = questionsOf(request);
  if (questions) {
    const texts = questions.map(
      (question, index) => [question.question, answerText(question, answers[index])] as const,
    );
    return { behavior: 'allow', updatedInput: { ...request.input, answers: Object.fromEntries(texts) } };
  }
  const label = chosenLabel(dialog, answers);
  if (label === SWITCH_TO_AUTO || label === PLAN_WITH_AUTO) return undefined;
  if (!label.startsWith(YES)) return denial(answers[0]?.text);
  if (dialog.kind === 'plan') {
    const mode = label === PLAN_WITH_EDITS ? 'acceptEdits' : 'default';
    const updatedPermissions = [{ type: 'setMode', mode, destination: 'session' }];
    // Claude ignores the approval of a plan that has no input, and takes a plan in the input for an edited one.
    return { behavior: 'allow', updatedInput: {}, updatedPermissions };
  }
  return label === YES ? { behavior: 'allow' } : { behavior: 'allow', updatedPermissions: request.suggestions };
}

const denial = (reason: string | undefined) =>
  reason
    ? { behavior: 'deny', message: `The user declined, and said:\n${reason}` }
    : { behavior: 'deny', message: 'The user declined.', interrupt: true };

const answerText = ({ options }: Question, answer: Answer | undefined): string =>
  [...(answer?.choices ?? []).map((index) => options[index]?.label), answer?.text].filter(Boolean).join(', ');

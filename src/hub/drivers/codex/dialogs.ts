// Codex's questions and requests for approval as dialogs, and our answers in its terms.
import * as z from 'zod';
import type { Answer, AskedDialog, DialogPart } from '../../base/store/agent-state';
import { spellOutTool } from '../shared/tool-text';

const text = z.string().nullish().catch(undefined);

const questions = z.object({
  questions: z.array(
    z.object({
      id: z.string(),
      question: z.string(),
      options: z.array(z.object({ label: z.string(), description: text })).nullish(),
    }),
  ),
});

export function questionDialog(key: string, input: unknown): AskedDialog | undefined {
  const parts = questions.safeParse(input).data?.questions.map(({ question, options }): DialogPart => {
    const choices = (options ?? []).map(({ label, description }) => (description ? `${label}: ${description}` : label));
    return { text: question, choices, text_goes: 'alone' };
  });
  return parts && { key, kind: 'question', parts };
}

export const STAY_IN_PLAN_MODE = 2;

/** Only the interface knows of this menu. It opens after a turn that proposed a plan. */
export const planDialog = (turn: string, plan: string): AskedDialog => ({
  key: `plan:${turn}`,
  kind: 'plan',
  parts: [
    {
      text: `Implement this plan?\n\n${plan.trimEnd()}`,
      choices: ['Yes, implement this plan', 'Yes, clear context and implement', 'No, stay in Plan mode'],
      text_goes: STAY_IN_PLAN_MODE,
    },
  ],
});

export interface ServerDialog {
  dialog: AskedDialog;
  /** The result for the server's request. Undefined if the answer has to be given on the screen. */
  resultOf(answers: Answer[]): object | undefined;
}

interface Choice {
  label: string;
  result: object;
}

export const fileChanges = z.array(
  z.object({ path: z.string(), kind: z.object({ type: z.string(), move_path: text }), diff: z.string() }),
);
export type FileChanges = z.infer<typeof fileChanges>;

const approval = z.object({
  reason: text,
  command: text,
  cwd: text,
  grantRoot: text,
  networkApprovalContext: z.unknown().optional(),
  additionalPermissions: z.unknown().optional(),
  permissions: z.unknown().optional(),
  availableDecisions: z.array(z.unknown()).nullish(),
});

const elicitation = z.object({
  message: z.string(),
  serverName: z.string(),
  _meta: z.object({
    codex_approval_kind: z.literal('mcp_tool_call'),
    persist: z.union([z.string().transform((scope) => [scope]), z.array(z.string())]).catch([]),
    tool_params: z.record(z.string(), z.unknown()).optional().catch(undefined),
  }),
});

/** Undefined for a request that we cannot show whole: its dialog is then read from the screen. */
export function readRequest(
  key: string,
  method: string,
  params: unknown,
  changes?: FileChanges,
): ServerDialog | undefined {
  if (method === 'item/tool/requestUserInput') return readQuestions(key, params);
  if (method === 'mcpServer/elicitation/request') return readToolApproval(key, params);
  const { data } = approval.safeParse(params);
  if (!data) return undefined;
  const details = spellOutTool('', {
    Reason: data.reason ?? undefined,
    Folder: data.cwd ?? undefined,
    'Writes allowed in': data.grantRoot ?? undefined,
    Network: data.networkApprovalContext ?? undefined,
    Permissions: data.additionalPermissions ?? data.permissions ?? undefined,
  });
  if (method === 'item/commandExecution/requestApproval') {
    const choices = (data.availableDecisions ?? []).map((decision) =>
      choiceOf(decision, 'this command in this session'),
    );
    const known = choices.every((choice) => choice !== undefined) ? choices : [];
    return permission(key, ['Would you like to run the following command?', data.command, details], known);
  }
  if (method === 'item/fileChange/requestApproval' && changes) {
    const diffs = changes.map(
      ({ path, kind, diff }) =>
        `${kind.type} ${path}${kind.move_path ? ` as ${kind.move_path}` : ''}\n${diff.trimEnd()}`,
    );
    const choices = ['accept', 'acceptForSession', 'cancel'].flatMap(
      (decision) => choiceOf(decision, 'these files') ?? [],
    );
    return permission(key, ['Would you like to make the following edits?', ...diffs, details], choices);
  }
  return method === 'item/permissions/requestApproval'
    ? permission(key, ['Would you like to grant these permissions?', details], [])
    : undefined;
}

const TELL_CODEX = 'No, and tell Codex what to do differently';

function permission(key: string, paragraphs: (string | null | undefined)[], choices: Choice[]): ServerDialog {
  const labels = choices.map(({ label }) => label);
  const text_goes = labels.includes(TELL_CODEX) ? labels.indexOf(TELL_CODEX) : undefined;
  const part = { text: paragraphs.filter(Boolean).join('\n\n'), choices: labels, text_goes };
  return {
    dialog: { key, kind: 'permission', parts: [part] },
    resultOf: ([answer]) => choices[answer?.choices[0] ?? text_goes ?? -1]?.result,
  };
}

const amendment = z.object({
  acceptWithExecpolicyAmendment: z.object({ execpolicy_amendment: z.array(z.string()) }).optional(),
  applyNetworkPolicyAmendment: z.object({ network_policy_amendment: z.object({ action: z.string() }) }).optional(),
});

function choiceOf(decision: unknown, subject: string): Choice | undefined {
  const labelled = (label: string) => ({ label, result: { decision } });
  if (decision === 'accept') return labelled('Yes, proceed');
  if (decision === 'acceptForSession') return labelled(`Yes, and don't ask again for ${subject}`);
  if (decision === 'decline') return labelled('No, continue without running it');
  if (decision === 'cancel') return labelled(TELL_CODEX);
  const { data } = amendment.safeParse(decision);
  const prefix = data?.acceptWithExecpolicyAmendment?.execpolicy_amendment.join(' ');
  if (prefix !== undefined) return labelled(`Yes, and don't ask again for commands that start with \`${prefix}\``);
  const action = data?.applyNetworkPolicyAmendment?.network_policy_amendment.action;
  if (action === 'allow') return labelled('Yes, and allow this host in the future');
  return action === 'deny' ? labelled('No, and block this host in the future') : undefined;
}

function readQuestions(key: string, params: unknown): ServerDialog | undefined {
  const dialog = questionDialog(key, params);
  if (!dialog) return undefined;
  const asked = questions.parse(params).questions;
  const resultOf = (answers: Answer[]) => {
    const entries = asked.map(({ id, options }, index): [string, object] => {
      const { choices = [], text } = answers[index] ?? {};
      const labels = choices.flatMap((choice) => options?.[choice]?.label ?? []);
      return [id, { answers: text === undefined ? labels : [...labels, text] }];
    });
    return { answers: Object.fromEntries(entries) };
  };
  return { dialog, resultOf };
}

function readToolApproval(key: string, params: unknown): ServerDialog | undefined {
  const { data } = elicitation.safeParse(params);
  if (!data) return undefined;
  const { persist, tool_params } = data._meta;
  const allow = (label: string, _meta: object | null) => ({
    label,
    result: { action: 'accept', content: null, _meta },
  });
  const choices = [
    allow('Allow', null),
    ...(persist.includes('session') ? [allow('Allow for this session', { persist: 'session' })] : []),
    ...(persist.includes('always') ? [allow('Always allow', { persist: 'always' })] : []),
    { label: 'Cancel', result: { action: 'cancel', content: null, _meta: null } },
  ];
  return permission(key, [data.message, spellOutTool('', tool_params)], choices);
}

import type * as z from 'zod';
import { activityOperations } from './operations/activity';
import { agentOperations } from './operations/agents';
import { coordinationOperations } from './operations/coordination';
import type { RepeatRule, verdict } from './operations/declare';
import { editingOperations } from './operations/editing';
import { hubOperations, type caller } from './operations/hub';
import { jobOperations } from './operations/jobs';
import { layoutOperations } from './operations/layout';
import { messageOperations } from './operations/messages';
import { paneOperations } from './operations/panes';
import { runOperations } from './operations/runs';
import { sessionOperations } from './operations/sessions';
import { worktreeOperations } from './operations/worktrees';

/** All that the hub can be asked. The command line, the MCP tools and the editor are views of these. */
export const operations = {
  ...hubOperations,
  ...sessionOperations,
  ...paneOperations,
  ...agentOperations,
  ...messageOperations,
  ...coordinationOperations,
  ...layoutOperations,
  ...editingOperations,
  ...activityOperations,
  ...worktreeOperations,
  ...runOperations,
  ...jobOperations,
};

/** The operations that may be repeated. */
export const repeatRules: Record<string, RepeatRule> = Object.fromEntries(
  Object.entries(operations).flatMap(([name, { repeat }]) => (repeat ? [[name, repeat]] : [])),
);

export type OperationName = keyof typeof operations;
/** As a caller writes it. */
export type Input<N extends OperationName> = z.input<(typeof operations)[N]['input']>;
/** As the hub sees it: checked, with defaults filled in. */
export type Request<N extends OperationName> = z.output<(typeof operations)[N]['input']>;
export type Output<N extends OperationName> = z.output<(typeof operations)[N]['output']>;
export type Caller = z.infer<typeof caller>;
export type Verdict = z.infer<typeof verdict>;

import type { AgentState, AskedDialog, Outcome, Problem, ReportedStatus } from '../../base/store/agent-state';

/**
 * One thing that an agent's own conversation did. Several sources may tell of the same thing, late, or not at all.
 * `turn` is the CLI's id for the turn. Give it only where it stays the same from a prompt to its answer.
 */
export type Happening = { turn?: string } &
  /** `id` is unset while there is nothing to resume, as before the first prompt. */
  (
    | { type: 'conversation'; id: string | undefined; transcript?: string }
    | ({ type: 'facts' } & Pick<AgentState, 'model' | 'mode' | 'context' | 'transcript'>)
    /** With any wrapping of the CLI's taken off. */
    | { type: 'prompt'; text: string }
    /** The CLI itself sent the model back to work, as after a subagent's result or the person's own hook. */
    | { type: 'continued' }
    /** A turn began, and its prompt is told by another event or was told before. */
    | { type: 'turn-started' }
    | { type: 'tool'; activity: string; isSubagent?: boolean }
    | { type: 'tool-done' }
    | { type: 'dialog'; dialog: AskedDialog }
    /** With no key, all of them. */
    | { type: 'dialog-closed'; key?: string }
    /** How the turn ends, unless more happens in it. */
    | { type: 'outcome'; outcome: Outcome }
    /** The turn is over for certain. With no outcome, the last one counts. */
    | { type: 'turn-ended'; outcome?: Outcome }
    /** Its turn stays open, since it will try again by itself. */
    | { type: 'problem'; problem: Problem }
    /** `undefined` once the source that gave it is gone. */
    | { type: 'status'; status: ReportedStatus | undefined }
  );

/**
 * A `hook` is told as it happens, by hooks or a plugin. So is what a `server` says, but that is no sign that hooks
 * work. A `transcript` is read afterwards, and maybe again from its start, so its times must be the records' own.
 * A `status-file` gives no turns.
 */
export type Source = 'hook' | 'server' | 'transcript' | 'status-file';

export type AgentEvent = Happening & { at: number; source: Source };

export const stamped = (happenings: Happening[], source: Source, at: number): AgentEvent[] =>
  happenings.map((happening) => ({ ...happening, source, at }));

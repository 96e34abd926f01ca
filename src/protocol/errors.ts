export const errorCodes = [
  'usage',
  'no-zellij',
  'zellij-too-old',
  'zellij-failed',
  'no-session',
  'unknown-session',
  'ambiguous-session',
  'unknown-target',
  'unknown-message',
  'unknown-timer',
  'unknown-bookmark',
  'unknown-role',
  'unknown-run',
  'unknown-task',
  'unknown-job',
  'unknown-note',
  'bad-plan',
  'stale-dialog',
  'git-failed',
  'set-up-failed',
  'uncommitted',
  'not-in-pane',
  'missing-program',
  'missing-folder',
  'name-taken',
  'refused',
  'limit',
  'timeout',
  'bad-config',
  'store-failed',
  'hub-unreachable',
  'internal',
] as const;

export type ErrorCode = (typeof errorCodes)[number];

/** JSON-RPC's number for an error of the application's own. Our code travels in its data. */
export const APPLICATION_ERROR = -32000;

/** A failure whose message is written for the person: what went wrong, and what to do next. */
export class RzError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = 'RzError';
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What a schema found wrong, as one sentence. */
export const describeIssues = (issues: { path: PropertyKey[]; message: string }[]): string =>
  `${issues.map(({ path, message }) => `${path.join('.') || 'request'}: ${message}`).join('; ')}.`;

/** The stack of an error and of each of its causes. For logs only. */
export function traceOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const trace = error.stack ?? error.message;
  return error.cause === undefined ? trace : `${trace}\ncaused by ${traceOf(error.cause)}`;
}

/** The code of a failed system call, such as ENOENT. */
export function errnoOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

import type { Environment } from '../../common/paths';

/** For slow work done on a caller's behalf: their variables, a way to cancel it, and where its output goes. */
export interface CommandContext {
  env: Environment;
  signal: AbortSignal;
  show: (output: string) => void;
}

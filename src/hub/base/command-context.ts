import type { Environment } from '../../common/paths';
import type { Clock } from './clock';

/** For slow work done on a caller's behalf: their variables, ways to time and cancel it, and where its output goes. */
export interface CommandContext {
  env: Environment;
  clock: Clock;
  signal: AbortSignal;
  show: (output: string) => void;
}

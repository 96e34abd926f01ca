import type { Paths } from '../../common/paths';
import { describeIssues, messageOf, RzError } from '../../protocol/errors';
import type { Change } from '../../protocol/events';
import { operations, type Caller, type OperationName, type Output, type Request } from '../../protocol/operations';
import type { Clock } from '../base/clock';
import type { CommandContext } from '../base/command-context';
import type { Log } from '../base/log';
import type { TellObstacle } from '../features/coordination/obstacles';

export interface Call {
  caller: Caller;
  /** Aborted when the client goes away. */
  signal: AbortSignal;
  notify: (change: Change) => void;
}

export const contextOf = ({ caller, signal, notify }: Call, clock: Clock): CommandContext => ({
  env: caller.env,
  clock,
  signal,
  show: (text) => notify({ type: 'output', text }),
});

export const obstacleTeller =
  ({ notify }: Call): TellObstacle =>
  (text) =>
    notify({ type: 'obstacle', text });

export type Handlers = { [N in OperationName]: (request: Request<N>, call: Call) => Output<N> | Promise<Output<N>> };

/** The handlers of the operations whose names start with one of these words. */
export type HandlersOf<Group extends string> = Pick<Handlers, Extract<OperationName, `${Group}.${string}`>>;

/** Rejects only with an RzError. */
export type Dispatch = <N extends OperationName>(name: N, input: unknown, call: Call) => Promise<Output<N>>;

/** The one way to an operation, from the socket and from pipes: its input is checked, and its failure put into words. */
export function dispatcher(handlers: Handlers, { log, paths }: { log: Log; paths: Paths }): Dispatch {
  return async <N extends OperationName>(name: N, input: unknown, call: Call) => {
    try {
      const request = operations[name].input.safeParse(input ?? {});
      if (!request.success) throw new RzError('usage', describeIssues(request.error.issues));
      return await handlers[name](request.data as Request<N>, call);
    } catch (error) {
      if (!(error instanceof RzError) || error.cause !== undefined) log.error(`serve ${name}`, error);
      throw error instanceof RzError
        ? error
        : new RzError('internal', `The hub failed (${messageOf(error)}): see ${paths.log}.`);
    }
  };
}

import type { Socket } from 'node:net';
import { createMessageConnection, ResponseError, SocketMessageReader, SocketMessageWriter } from 'vscode-jsonrpc/node';
import type { ZodError } from 'zod';
import { APPLICATION_ERROR, messageOf, RzError } from '../../protocol/errors';
import { CHANGED, type Change } from '../../protocol/events';
import {
  caller as callerSchema,
  operations,
  type Caller,
  type OperationName,
  type Output,
  type Request,
} from '../../protocol/operations';
import type { Core } from '../core';

export interface Call {
  caller: Caller;
  /** Aborted when the client goes away. */
  signal: AbortSignal;
  notify: (change: Change) => void;
}

export type Handlers = { [N in OperationName]: (request: Request<N>, call: Call) => Output<N> | Promise<Output<N>> };

/** Serves one client. Whatever it sends, and whatever fails, ends that request or this connection and nothing more. */
export function serve(socket: Socket, handlers: Handlers, { log, paths }: Pick<Core, 'log' | 'paths'>): void {
  const rpc = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
  const gone = new AbortController();
  const notify = (change: Change) =>
    void (gone.signal.aborted || rpc.sendNotification(CHANGED, change).catch(() => socket.destroy()));
  let caller: Caller | undefined;

  rpc.onRequest(async (method, params) => {
    try {
      if (!isOperation(method))
        throw new RzError('usage', `This hub has no operation "${method}": update Zellij Agents.`);
      const request = operations[method].input.safeParse(params ?? {});
      if (!request.success) throw new RzError('usage', describe(request.error));
      if (method === 'hub.hello') caller = callerSchema.parse(params);
      if (!caller) throw new RzError('usage', 'Call hub.hello first.');
      // The table is typed name by name; here the name is known only at run time.
      const handle = handlers[method] as (request: unknown, call: Call) => unknown;
      return await handle(request.data, { caller, signal: gone.signal, notify });
    } catch (error) {
      if (!(error instanceof RzError) || error.cause !== undefined) log.error(`serve ${method}`, error);
      const known =
        error instanceof RzError
          ? error
          : new RzError('internal', `The hub failed (${messageOf(error)}): see ${paths.log}.`);
      return new ResponseError(APPLICATION_ERROR, known.message, { code: known.code });
    }
  });
  rpc.onError(() => socket.destroy());
  socket.on('error', () => socket.destroy());
  socket.on('close', () => {
    gone.abort();
    rpc.dispose();
  });
  rpc.listen();
}

const isOperation = (method: string): method is OperationName => Object.hasOwn(operations, method);

const describe = ({ issues }: ZodError): string =>
  `${issues.map(({ path, message }) => `${path.join('.') || 'request'}: ${message}`).join('; ')}.`;

import { once } from 'node:events';
import { stat } from 'node:fs';
import { createConnection, type Socket } from 'node:net';
import { promisify } from 'node:util';
import {
  createMessageConnection,
  ResponseError,
  SocketMessageReader,
  SocketMessageWriter,
  type MessageConnection,
} from 'vscode-jsonrpc/node';
import { APPLICATION_ERROR, errnoOf, errorCodes, messageOf, RzError } from '../protocol/errors';
import { CHANGED, type Change } from '../protocol/events';
import type { Input, OperationName, Output } from '../protocol/operations';
import { MCP_SERVER } from '../protocol/names';

const SANDBOX_ADVICE = `a sandbox is blocking it, so use the tools of the MCP server "${MCP_SERVER}" instead, such as send_message and list_agents`;

/** The hub went away before it answered, so the request may or may not have been carried out. */
export class ConnectionLost extends RzError {
  constructor(cause: unknown) {
    super('hub-unreachable', 'The hub stopped before it answered: check what was done, then try again.', { cause });
  }
}

/** One open socket to the hub. */
export class Connection {
  readonly closed: Promise<void>;
  private readonly rpc: MessageConnection;

  private constructor(private readonly socket: Socket) {
    this.rpc = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
    socket.on('error', () => socket.destroy());
    // An answer that came just before the end is handed over a few turns of the event loop later.
    this.closed = new Promise((resolve) =>
      socket.on('close', () => setTimeout(() => resolve(this.rpc.dispose()), 20).unref()),
    );
    this.rpc.listen();
  }

  /** Undefined if no hub is listening. */
  static async open(socketPath: string): Promise<Connection | undefined> {
    try {
      // The caller's environment is about to be sent.
      if ((await promisify(stat)(socketPath)).uid !== process.getuid?.()) throw new Error('it belongs to another user');
      const socket = createConnection(socketPath);
      await once(socket, 'connect');
      return new Connection(socket);
    } catch (cause) {
      const errno = errnoOf(cause) ?? '';
      if (['ENOENT', 'ENOTDIR', 'ECONNREFUSED', 'ECONNRESET', 'EAGAIN'].includes(errno)) return undefined;
      const advice = errno === 'EPERM' ? SANDBOX_ADVICE : messageOf(cause);
      throw new RzError('hub-unreachable', `The hub's socket ${socketPath} cannot be used: ${advice}.`, { cause });
    }
  }

  async call<N extends OperationName>(name: N, input: Input<N>): Promise<Output<N>> {
    // Keeps the process alive until the request is answered or rejected.
    const keepAlive = setInterval(() => {}, 60_000);
    try {
      return await this.rpc.sendRequest<Output<N>>(name, input);
    } catch (error) {
      if (!(error instanceof ResponseError) || error.code !== APPLICATION_ERROR) throw new ConnectionLost(error);
      const { code } = error.data as { code: string };
      throw new RzError(errorCodes.find((known) => known === code) ?? 'internal', error.message);
    } finally {
      clearInterval(keepAlive);
    }
  }

  onChange(listener: (change: Change) => void): void {
    this.rpc.onNotification(CHANGED, listener);
  }

  close(): void {
    this.socket.destroy();
  }
}

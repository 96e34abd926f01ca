import type { Socket } from 'node:net';
import { createMessageConnection, ResponseError, SocketMessageReader, SocketMessageWriter } from 'vscode-jsonrpc/node';
import { APPLICATION_ERROR, messageOf, RzError } from '../../protocol/errors';
import { CHANGED, type Change } from '../../protocol/events';
import { operations, type Caller, type OperationName } from '../../protocol/operations';
import { oneLine } from '../../common/text';
import type { Dispatch } from './dispatch';

const PARSE_ERROR = -32700;
const FRAME_WITHIN_MS = 5000;
// A message of 1 MB can take six in JSON.
const MAX_FRAME_BYTES = 16 * 1024 * 1024;

/** Serves one client. Whatever it sends, and whatever fails, ends that request or this connection and nothing more. */
export function serve(socket: Socket, dispatch: Dispatch): void {
  const [reader, writer] = [new SocketMessageReader(socket), new SocketMessageWriter(socket)];
  const rpc = createMessageConnection(
    reader,
    writer,
    { error: refuseFrame, warn() {}, info() {}, log() {} },
    {
      messageStrategy: {
        handleMessage(message, next) {
          readAtLastFrame = socket.bytesRead;
          clearTimeout(unfinished);
          return next(message);
        },
      },
    },
  );
  const gone = new AbortController();
  const notify = (change: Change) =>
    void (gone.signal.aborted || rpc.sendNotification(CHANGED, change).catch(() => socket.destroy()));
  let caller: Caller | undefined;
  let readAtLastFrame = 0;
  let unfinished: NodeJS.Timeout | undefined;

  // After a frame that cannot be read, there is no telling where the next one starts.
  function refuseFrame(why: string): void {
    const error = { code: PARSE_ERROR, message: `That is no JSON-RPC request: ${oneLine(why, 200)}` };
    const response = { jsonrpc: '2.0', id: null, error };
    if (socket.writable)
      void writer.write(response).then(
        () => socket.destroySoon(),
        () => socket.destroy(),
      );
  }

  rpc.onRequest(async (method, params) => {
    try {
      if (!isOperation(method))
        throw new RzError('usage', `This hub has no operation "${oneLine(method, 80)}": update Zellij Agents.`);
      if (method === 'hub.hello') caller = operations[method].input.safeParse(params).data;
      if (!caller) throw new RzError('usage', 'Call hub.hello first, with your kind, cwd and env.');
      return await dispatch(method, params, { caller, signal: gone.signal, notify });
    } catch (error) {
      const code = error instanceof RzError ? error.code : 'internal';
      return new ResponseError(APPLICATION_ERROR, messageOf(error), { code });
    }
  });
  reader.onError((error) => refuseFrame(error.message));
  socket.on('data', () => {
    clearTimeout(unfinished);
    unfinished = setTimeout(() => refuseFrame('it was not finished.'), FRAME_WITHIN_MS);
    if (socket.bytesRead - readAtLastFrame <= MAX_FRAME_BYTES) return;
    socket.pause();
    refuseFrame('it is over the limit of 16 MB.');
  });
  socket.on('error', () => socket.destroy());
  socket.on('close', () => {
    gone.abort();
    clearTimeout(unfinished);
    rpc.dispose();
  });
  rpc.listen();
}

const isOperation = (method: string): method is OperationName => Object.hasOwn(operations, method);

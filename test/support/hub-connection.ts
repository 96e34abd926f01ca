import { once } from 'node:events';
import { createConnection } from 'node:net';
import { createMessageConnection, SocketMessageReader, SocketMessageWriter } from 'vscode-jsonrpc/node';
import { pathsFor } from '../../src/common/paths';

/** A client of the sandbox's running hub, as a window or a script would be. */
export async function connectToHub(box, { kind = 'cli', env = {}, onChange = () => {} } = {}) {
  const socket = createConnection(pathsFor(box.env).socket).on('error', () => {});
  await once(socket, 'connect');
  const rpc = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
  rpc.onNotification('hub.changed', onChange);
  rpc.listen();
  const close = () => socket.destroy();
  box.cleanups.push(close);
  socket.on('close', () => setTimeout(() => rpc.dispose(), 20));
  await rpc.sendRequest('hub.hello', { kind, cwd: box.project, env: { ...box.env, ...env } });
  return Object.assign((operation, input) => rpc.sendRequest(operation, input), { close });
}

// Runs the real code of rz in this process, over the hub's real socket.
import { AsyncLocalStorage } from 'node:async_hooks';
import { PassThrough, Writable } from 'node:stream';
import { runCommand } from '../../../src/cli/main';
import { HubClient } from '../../../src/client/hub-client';
import { operations } from '../../../src/protocol/operations';

const streamsOfCommand = new AsyncLocalStorage();

for (const name of ['stdin', 'stdout', 'stderr']) {
  const { get } = Object.getOwnPropertyDescriptor(process, name);
  Object.defineProperty(process, name, { get: () => streamsOfCommand.getStore()?.[name] ?? get.call(process) });
}

/** Where rz would start a hub process, it starts the test's hub. */
export class InProcessClient extends HubClient {
  constructor(hub, caller) {
    super(caller, '/no-bundle', () => {});
    this.hub = hub;
  }

  async reachHub() {
    for (;;) {
      await streamsOfCommand.exit(() => this.hub.start());
      const connection = await this.connectIfRunning();
      if (connection) return connection;
    }
  }
}

/**
 * Resolves as execa does. Meanwhile, `printed` and `noted` give its stdout and stderr so far, and `kill` hangs up.
 * With `isTerminal`, it may ask, and `type` answers.
 */
export function startCommand(client, args, { input = '', stripFinalNewline = true, isTerminal = false }) {
  const output = { stdout: '', stderr: '' };
  const collect = (name) =>
    new Writable({
      write(chunk, _, done) {
        output[name] += chunk;
        done();
      },
    });
  const streams = { stdin: new PassThrough(), stdout: collect('stdout'), stderr: collect('stderr') };
  if (isTerminal) streams.stdin.isTTY = streams.stderr.isTTY = true;
  else streams.stdin.end(input);
  const finished = (text) => (stripFinalNewline ? text.replace(/\n$/, '') : text);
  const result = streamsOfCommand
    .run(streams, () => runCommand(args, client, { loadOperations: () => operations }))
    .then((exitCode) => ({ exitCode, stdout: finished(output.stdout), stderr: finished(output.stderr) }));
  return Object.assign(result, {
    printed: () => output.stdout,
    noted: () => output.stderr,
    type: (keys) => streams.stdin.write(keys),
    kill: () => client.close(),
  });
}

import { spawn } from 'node:child_process';
import path from 'node:path';
import { detachedEnvironment } from '../common/environment';
import { RzError } from '../protocol/errors';
import { pathVariables, type Environment, type Paths } from '../common/paths';
import { compareVersions } from '../protocol/version';
import { makePrivateFolder } from './private-folder';
import { installRuntime } from './runtime';

const OLDEST_NODE = '22.13.0';

export interface Starting {
  /** Set once the process has ended: to nothing if it only found another hub running. */
  ended?: { failure: RzError | undefined };
  /** Stops listening to it, so that it does not keep this process alive. Gives what it has warned of. */
  letGo(): string;
}

/** Starts a hub process, detached. If two start at once, one of them leaves. */
export async function startHub(paths: Paths, bundle: string, env: Environment): Promise<Starting> {
  if (compareVersions(process.versions.node, OLDEST_NODE) < 0) {
    const advice = 'run it on a newer Node, or open VS Code with the extension, whose own Node will do';
    throw new RzError(
      'hub-unreachable',
      `The hub needs Node ${OLDEST_NODE} or later, and this is ${process.versions.node}: ${advice}.`,
    );
  }
  await makePrivateFolder(paths.state);
  await makePrivateFolder(path.dirname(paths.socket));
  const file = await installRuntime(paths, bundle);
  // V8 would give short-lived objects many times this room, and keep it.
  const hub = spawn(process.execPath, ['--no-warnings', '--max-semi-space-size=2', file, 'hub', 'run'], {
    cwd: '/',
    env: { ...detachedEnvironment(env), ...pathVariables(env), ELECTRON_RUN_AS_NODE: '1' },
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });

  let said = '';
  const starting: Starting = {
    letGo() {
      hub.stderr.destroy();
      hub.unref();
      return starting.ended ? '' : said.trim();
    },
  };
  const fail = (why: string) => ({ failure: new RzError('hub-unreachable', `The hub could not start. ${why}`) });
  hub.stderr.on('data', (chunk: Buffer) => (said += chunk.toString()));
  hub.on('error', (error) => (starting.ended = fail(error.message)));
  hub.on('close', (code) => {
    starting.ended ??=
      code === 0 || code === null
        ? { failure: undefined }
        : fail(said.replace(/^rz: /, '').trim() || `See ${paths.log}.`);
  });
  return starting;
}

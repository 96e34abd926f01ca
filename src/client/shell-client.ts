import type { Caller } from '../protocol/operations';
import { HubClient } from './hub-client';

/** A client that speaks for this process, in the pane and folder that it runs in. */
export function shellClient(kind: Caller['kind'] = 'cli'): HubClient {
  const env = Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
  );
  return new HubClient({ kind, cwd: currentFolder(), env }, __filename);
}

// The folder may have been deleted under the shell, which matters only to commands that use it.
function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    return process.env.PWD ?? '/';
  }
}

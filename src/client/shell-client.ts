import { readFileSync } from 'node:fs';
import type { Caller } from '../protocol/operations';
import { HubClient } from './hub-client';

/** A client that speaks for this process, in the pane and folder that it runs in. */
export function shellClient(kind: Caller['kind'] = 'cli'): HubClient {
  const env = Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
  );
  const agent = env.RZ_AGENT_ID || agentOf(process.ppid);
  const warn = (text: string) => void process.stderr.write(`rz: ${text}\n`);
  return new HubClient(
    { kind, cwd: currentFolder(), env: agent ? { ...env, RZ_AGENT_ID: agent } : env },
    __filename,
    warn,
  );
}

/** OpenCode lets `unset` go with a pre-approved command, but a process keeps the variables that it started with. */
function agentOf(pid: number): string | undefined {
  try {
    const own = /(?:^|\0)RZ_AGENT_ID=([^\0]+)/.exec(readFileSync(`/proc/${pid}/environ`, 'utf8'))?.[1];
    const [program, parent] = /\((.*)\) \S+ (\d+) /s.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))?.slice(1) ?? [];
    // Whoever started a session is not who works in its panes.
    return own ?? (program === 'zellij' ? undefined : agentOf(Number(parent)));
  } catch {
    // The first process, another user's, or a system with no /proc.
    return undefined;
  }
}

// The folder may have been deleted under the shell, which matters only to commands that use it.
function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    return process.env.PWD ?? '/';
  }
}

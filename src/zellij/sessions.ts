import { readdirSync } from 'node:fs';
import path from 'node:path';
import { RzError } from '../protocol/errors';
import { zellijConfigFolder, type Environment } from '../common/paths';
import { DEADLINE_MS, type CommandLine } from './command-line';
import { checkSessionName, listSessionSockets, type SessionSocket } from './sockets';
import { until } from './until';

const START_DEADLINES_MS = [3000, DEADLINE_MS, DEADLINE_MS];
const BUILT_IN_LAYOUTS = ['default', 'compact', 'strider', 'classic', 'disable-status-bar'];

export interface NewSession {
  name: string;
  cwd: string;
  /** Its panes inherit this. */
  env: Record<string, string>;
  layout?: string;
}

/** Starts, renames and ends sessions. */
export class Sessions {
  constructor(private readonly cli: CommandLine) {}

  live(): SessionSocket[] {
    return listSessionSockets(this.cli.socketFolder);
  }

  /** Those that have ended, and that Zellij can resurrect. */
  async saved(): Promise<string[]> {
    await this.cli.quiet();
    const listing = await this.cli.run('list the sessions', ['list-sessions', '--no-formatting']).catch((error) => {
      if (error instanceof RzError && /No active zellij sessions/i.test(error.message)) return '';
      throw error;
    });
    const names = [...listing.matchAll(/^(.+) \[Created .*\] \(EXITED/gm)].map(([, name = '']) => name);
    return names.filter((name) => !this.cli.hasSocket(name));
  }

  /** Resurrects an ended one of that name, if there is one. */
  async start({ name, cwd, env, layout }: NewSession): Promise<void> {
    checkSessionName(name, this.cli.socketFolder);
    const args = ['attach', '--create-background', name, ...(layout ? ['options', `--default-layout=${layout}`] : [])];
    // Any other zellij command can kill a new server by calling too early. This one then says nothing, or never ends.
    for (const [index, deadlineMs] of START_DEADLINES_MS.entries()) {
      try {
        await this.cli.quiet();
        await this.cli.run(`start the session "${name}"`, args, { cwd, env, deadlineMs });
        await this.cli.panes(name);
        return;
      } catch (error) {
        const mayHaveDied = error instanceof RzError && ['unknown-session', 'timeout'].includes(error.code);
        if (!mayHaveDied || index === START_DEADLINES_MS.length - 1) throw error;
      }
    }
  }

  async rename(session: string, name: string): Promise<void> {
    checkSessionName(name, this.cli.socketFolder);
    await this.cli.action('rename the session', session, ['rename-session', name]);
    await until('rename the session', () => Promise.resolve(this.cli.hasSocket(name) || undefined));
  }

  /** Zellij saves a session only now and then, so it is told to first. */
  async kill(session: string): Promise<void> {
    await this.cli.action('save the session', session, ['save-session']).catch(() => undefined);
    await until('end the session', async () => {
      if (!this.cli.hasSocket(session)) return true;
      await this.cli.run('end the session', ['kill-session', '--', session]).catch(() => undefined);
      return undefined;
    });
  }

  async deleteSaved(session: string): Promise<void> {
    if ((await this.saved()).includes(session))
      await this.cli.run('delete the session', ['delete-session', '--', session]);
  }
}

/** The person's own, and then Zellij's. */
export function layoutNames(env: Environment): string[] {
  let files: string[];
  try {
    files = readdirSync(path.join(zellijConfigFolder(env), 'layouts'));
  } catch {
    files = [];
  }
  const own = files.flatMap((file) => /^(.+)(?<!\.swap)\.kdl$/.exec(file)?.[1] ?? []);
  return [...new Set([...own, ...BUILT_IN_LAYOUTS])];
}

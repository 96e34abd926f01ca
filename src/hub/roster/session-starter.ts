import { detachedEnvironment, joinSearchPaths } from '../../common/environment';
import type { Paths } from '../../common/paths';
import { RzError } from '../../protocol/errors';
import type { Caller } from '../../protocol/operations';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { LiveSession, Roster } from './roster';

/** Starts Zellij sessions, with the environment of whoever asks. */
export class SessionStarter {
  private readonly starting = new Map<string, Promise<LiveSession>>();

  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
  ) {}

  async create(name: string, cwd: string, caller: Caller, layout?: string): Promise<LiveSession> {
    if (this.starting.has(name) || this.find(name)) {
      throw new RzError('name-taken', `A session named "${name}" is already running: use it, or choose another name.`);
    }
    if (layout !== undefined && (await this.zellij.require().sessions.saved()).includes(name)) {
      const advice = 'resurrect it, delete it, or choose another name';
      throw new RzError('name-taken', `An ended session is named "${name}", and has its own layout: ${advice}.`);
    }
    return this.starting.get(name) ?? this.start(name, cwd, caller, layout);
  }

  /** The running session of that name, or else a new one. */
  async named(name: string, cwd: string, caller: Caller): Promise<LiveSession> {
    return this.starting.get(name) ?? this.find(name) ?? this.start(name, cwd, caller);
  }

  /** The session, started again if it has ended. */
  async revive(id: string, cwd: string, caller: Caller): Promise<LiveSession> {
    const name = this.store.sessions.get(id)?.name ?? id;
    const session = await this.named(name, cwd, caller);
    if (session.id === id) return session;
    throw new RzError('name-taken', `Another session is now named "${name}": rename it, then try again.`);
  }

  private start(name: string, cwd: string, { env }: Caller, layout?: string): Promise<LiveSession> {
    const started = (async () => {
      const paneEnv = { ...detachedEnvironment(env), PATH: joinSearchPaths(this.paths.bin, env.PATH) };
      await this.zellij.require().sessions.start({ name, cwd, env: paneEnv, layout });
      const session = this.find(name);
      if (!session)
        throw new RzError(
          'zellij-failed',
          `The session "${name}" ended as soon as it started: try "zellij" in a terminal to see why.`,
        );
      await this.roster.refreshPanes(session);
      return session;
    })().finally(() => this.starting.delete(name));
    this.starting.set(name, started);
    return started;
  }

  private find(name: string): LiveSession | undefined {
    return this.roster.refreshSessions().find((session) => session.name === name);
  }
}

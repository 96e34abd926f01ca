import { oneLine } from '../../common/text';
import { RzError } from '../../protocol/errors';
import type { Caller, Output } from '../../protocol/operations';
import { DELETED } from '../base/store/sessions';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { LiveSession, Roster } from './roster';
import type { SessionStarter } from './session-starter';

/** What becomes of a session after its start. One that has ended may be known to Zellij, to us, or to both. */
export class SessionKeeper {
  constructor(
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly starter: SessionStarter,
  ) {}

  async list(): Promise<Output<'session.list'>> {
    const { store, zellij } = this;
    const saved = await zellij.require().sessions.saved();
    const live = this.roster.refreshSessions();
    // An agent CLI that was started by hand is found only by a listing.
    await Promise.allSettled(live.map((session) => this.roster.refreshPanes(session)));
    const known = store.sessions.all().flatMap(({ id, name }) => {
      const agents = store.agents.inSession(id).map((agent) => agent.name);
      const isLive = live.some((session) => session.id === id);
      return isLive || agents.length > 0 ? [{ name, live: isLive, agents }] : [];
    });
    const others = saved.filter((name) => known.every((session) => session.name !== name));
    return [...known, ...others.map((name) => ({ name, live: false, agents: [] }))];
  }

  async rename(session: LiveSession, name: string): Promise<void> {
    if (name === session.name) return;
    if ((await this.list()).some((other) => other.name === name))
      throw new RzError('name-taken', `Another session, running or ended, is named "${name}": choose another name.`);
    await this.zellij.require().sessions.rename(session.name, name);
    this.roster.refreshSessions();
  }

  async kill({ name }: Pick<LiveSession, 'name'>): Promise<void> {
    await this.zellij.require().sessions.kill(name);
    this.roster.refreshSessions();
  }

  async resurrect(name: string, caller: Caller): Promise<LiveSession> {
    if ((await this.find(name)).live) throw new RzError('refused', `The session "${name}" is already running.`);
    return this.starter.create(name, caller.cwd, caller);
  }

  /** Its messages stay in the store, but a new session of its name starts afresh. */
  async delete(name: string): Promise<void> {
    const { store, zellij } = this;
    if ((await this.find(name)).live) await this.kill({ name });
    await zellij.require().sessions.deleteSaved(name);
    for (const session of store.sessions.all().filter((other) => other.name === name)) {
      for (const agent of store.agents.inSession(session.id))
        store.agents.update(agent, { life: 'closed', pane: undefined });
      store.sessions.save({ ...session, instance: DELETED });
    }
  }

  private async find(name: string): Promise<Output<'session.list'>[number]> {
    const named = (await this.list()).filter((session) => session.name === name);
    const found = named.find(({ live }) => live) ?? named[0];
    if (found) return found;
    throw new RzError(
      'unknown-session',
      `There is no session named "${oneLine(name, 80)}": "rz session list" shows them.`,
    );
  }
}

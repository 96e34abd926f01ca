import { EventEmitter } from 'node:events';
import type { Paths } from '../../../common/paths';
import { messageOf, RzError } from '../../../protocol/errors';
import type { Caller, Output } from '../../../protocol/operations';
import { bridgePermissions } from '../../../wording/bridge';
import { editGrants, grantsFileFor, hasGrant, readGrants, withGrant, withoutGrant } from '../../../zellij/bridge/grant';
import type { Link, PipeCall } from '../../../zellij/bridge/link';
import type { Cancel, Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { Agent } from '../../base/store/agents';
import type { Store } from '../../base/store/store';
import type { ZellijAccess } from '../../base/zellij-access';
import type { Backends } from '../../drivers/registry';
import type { LiveSession, Roster } from '../../roster/roster';

const TICK_MS = 250;
const LONGEST_PAUSE_MS = 30_000;
const STABLE_AFTER_MS = 10_000;
const TRIES_ON_ENABLE = 3;
const LONGEST_START_MS = 90_000;

interface Standing {
  link?: Link;
  connecting?: Promise<void>;
  problem?: string;
  failures: number;
  retryAt: number;
}

/** Keeps the person's consent to the bridge, and while it holds, a link to every live session. */
export class Bridges extends EventEmitter<{ call: [LiveSession, PipeCall] }> {
  private readonly standings = new Map<LiveSession, Standing>();
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly log: Log,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
  ) {
    super();
  }

  get isServing(): boolean {
    return [...this.standings.values()].some(({ link }) => link);
  }

  async enable({ env }: Caller): Promise<void> {
    const { store, paths, zellij } = this;
    zellij.require();
    const file = grantsFileFor(env);
    this.editGrants(file, (grants) => withGrant(grants, paths.bridgePlugin));
    store.bridgeConsent.set(file);
    await this.settled();
    for (let tries = 0; tries < TRIES_ON_ENABLE; tries++) {
      for (const standing of this.standings.values()) standing.retryAt = 0;
      this.tick();
      await this.settled();
    }
  }

  async disable(): Promise<void> {
    const { store, paths, zellij } = this;
    const file = store.bridgeConsent.grantsFile;
    store.bridgeConsent.set(undefined);
    await this.settled();
    this.dropLinks();
    // First, since a plugin that is still loaded would ask for its permissions again when a client attaches.
    await Promise.allSettled(
      this.roster.refreshSessions().map(async ({ name }) => zellij.current?.bridge.unload(name)),
    );
    if (file !== undefined) this.editGrants(file, (grants) => withoutGrant(grants, paths.bridgePlugin));
  }

  async status(): Promise<Output<'bridge.status'>> {
    this.tick();
    await this.settled();
    const file = this.store.bridgeConsent.grantsFile;
    return {
      enabled: file !== undefined,
      permissions: bridgePermissions.map(({ name }) => name),
      grants_file: file ?? null,
      sessions: this.roster.refreshSessions().map((session) => {
        const { link, problem } = this.standings.get(session) ?? {};
        return { name: session.name, route: link ? 'pipe' : 'cli', reason: link ? undefined : problem };
      }),
    };
  }

  start(): void {
    this.cancelTimer = this.clock.every(TICK_MS, () => this.tick());
  }

  stop(): void {
    this.cancelTimer?.();
    this.dropLinks();
  }

  dropLinks(): void {
    for (const { link } of this.standings.values()) link?.close('the hub let go of it');
    this.standings.clear();
  }

  private settled(): Promise<unknown> {
    return Promise.all([...this.standings.values()].flatMap(({ connecting }) => connecting ?? []));
  }

  private tick(): void {
    const file = this.store.bridgeConsent.grantsFile;
    if (file === undefined) return;
    const live = this.roster.refreshSessions();
    for (const [session, { link }] of this.standings) {
      if (live.includes(session)) continue;
      link?.close('its session ended');
      this.standings.delete(session);
    }
    for (const session of live) {
      const standing = this.standings.get(session) ?? { failures: 0, retryAt: 0 };
      this.standings.set(session, standing);
      const starting = this.startingIn(session);
      if (starting) {
        standing.link?.close(`${starting.name} is starting`);
        standing.failures = 0;
      }
      if (starting || standing.link || standing.connecting || standing.retryAt > this.clock.now()) continue;
      standing.connecting = this.connect(session, standing, file)
        .catch((error: unknown) => this.fail(session, standing, messageOf(error)))
        .finally(() => (standing.connecting = undefined));
    }
  }

  /**
   * Zellij may pass a program's question about the terminal to one of our pipes, and then answers only after a second.
   * The digits in that answer could choose in a start-up dialog, so the pipes are closed meanwhile.
   */
  private startingIn({ id }: LiveSession): Agent | undefined {
    const { store } = this;
    const isStarting = ({ life, ready, launched_at }: Agent) =>
      life === 'running' && !ready && this.clock.now() - launched_at < LONGEST_START_MS;
    return store.agents.inSession(id).find((agent) => isStarting(agent) && this.backends.of(agent).misreadsLateAnswers);
  }

  private async connect(session: LiveSession, standing: Standing, grantsFile: string): Promise<void> {
    if (!hasGrant(readGrants(grantsFile), this.paths.bridgePlugin))
      throw new RzError('refused', `The grant is gone from ${grantsFile}: run "rz bridge enable" again.`);
    const { bridge } = this.zellij.require();
    const link = await bridge.connect(session, (opening) =>
      opening.on('call', (call) => this.emit('call', session, call)),
    );
    if (this.standings.get(session) !== standing) return link.close('the hub let go of it');
    const connectedAt = this.clock.now();
    standing.link = link;
    link.on('closed', (why) => {
      standing.link = undefined;
      if (this.clock.now() - connectedAt > STABLE_AFTER_MS) standing.failures = 0;
      this.fail(session, standing, `The link was closed, because ${why}.`);
    });
  }

  private fail({ name }: LiveSession, standing: Standing, problem: string): void {
    if (problem !== standing.problem) this.log.info(`Session "${name}" uses the command line. ${problem}`);
    standing.problem = problem;
    standing.retryAt = this.clock.now() + Math.min(100 * 2 ** standing.failures++, LONGEST_PAUSE_MS);
  }

  private editGrants(file: string, edit: (grants: string) => string): void {
    try {
      editGrants(file, edit);
    } catch (cause) {
      throw new RzError('refused', `Zellij's file of grants could not be changed: ${messageOf(cause)}.`, { cause });
    }
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { FromDashboard, ToDashboard } from '../../pages/dashboard';
import type { Row } from '../../protocol/model';
import type { Team } from '../team';

const ROUND_MS = 250;
const EVERY_MS = { activity: 2000, busyScreen: 700, quietScreen: 3000 };

type Wanted = Omit<Extract<FromDashboard, { type: 'watch' }>, 'type'>;

/** Reads what a visible dashboard shows. It makes one call at a time, so that a large team slows it and nothing else. */
export class Watcher {
  wanted: Wanted | undefined;
  private isStopped = false;
  private readonly reads = new Map<string, { at: number; about: string }>();
  private readonly digests = new Map<string, string>();

  constructor(
    private readonly team: Team,
    private readonly post: (message: ToDashboard) => void,
  ) {
    void this.run();
  }

  stop(): void {
    this.isStopped = true;
  }

  private async run(): Promise<void> {
    for (; !this.isStopped; await sleep(ROUND_MS)) {
      if (!this.wanted) continue;
      const { session, minutes, inView } = this.wanted;
      // A failure means that a pane or the hub has gone, which the rows tell.
      await this.readActivity(session, minutes).catch(() => undefined);
      for (const agent of inView) {
        const row = this.team.find({ session, agent })?.row;
        if (row?.pane_id && !this.isStopped) await this.readScreen(session, agent, row).catch(() => undefined);
      }
    }
  }

  private async readActivity(session: string, minutes: number): Promise<void> {
    if (!this.isDue('activity', `${session} ${minutes}`, EVERY_MS.activity)) return;
    this.post({
      type: 'activity',
      session,
      activity: await this.team.hub.call('activity.recent', { session, minutes }),
    });
  }

  private async readScreen(session: string, agent: string, { status, messages, dialog }: Row): Promise<void> {
    const everyMs = status === 'idle' || status === 'exited' ? EVERY_MS.quietScreen : EVERY_MS.busyScreen;
    if (!this.isDue(agent, `${status} ${messages} ${dialog?.id}`, everyMs)) return;
    const { lines, digest } = await this.team.hub.call('pane.screen', {
      session,
      target: agent,
      styled: true,
      output_only: true,
    });
    if (digest !== this.digests.get(agent)) this.post({ type: 'screen', agent, lines });
    this.digests.set(agent, digest);
  }

  /** At once if what is known `about` it has changed. */
  private isDue(key: string, about: string, everyMs: number): boolean {
    const last = this.reads.get(key);
    if (last?.about === about && Date.now() - last.at < everyMs) return false;
    this.reads.set(key, { at: Date.now(), about });
    return true;
  }
}

import type { Change } from '../../protocol/events';
import type { Lists, Snapshot } from '../../protocol/model';
import type { Cancel, Clock } from '../base/clock';
import { toView, type StoredMessage } from '../base/store/message-record';
import { agentIdOf } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { Rows } from '../state/rows';

const BATCH_MS = 15;

type Sources = { [Name in keyof Lists]: () => Lists[Name] };

/** Gives each watching client a snapshot, and then what differs from it. */
export class Feed {
  private readonly watchers = new Set<(change: Change) => void>();
  private readonly sent = new Map<string, string>();
  private readonly touched = new Set<string>();
  private readonly lists: Sources = { worktrees: () => [], runs: () => [], jobs: () => [] };
  private readonly sentLists = new Map<keyof Lists, string>();
  private readonly touchedLists = new Set<keyof Lists>();
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly rows: Rows,
  ) {}

  get isWatched(): boolean {
    return this.watchers.size > 0;
  }

  offer<Name extends keyof Lists>(name: Name, source: Sources[Name]): void {
    this.lists[name] = source;
  }

  watch(notify: (change: Change) => void, signal: AbortSignal): Snapshot {
    const sessions = this.rows.sessions();
    // Earlier watchers are brought to this same state first.
    for (const id of [...sessions.map((session) => session.id), ...this.sent.keys()]) this.touched.add(id);
    const lists = { worktrees: this.lists.worktrees(), runs: this.lists.runs(), jobs: this.lists.jobs() };
    this.touchedLists.clear();
    this.flush();
    for (const name of Object.keys(lists) as (keyof Lists)[]) this.publishList(name, lists[name]);
    if (!signal.aborted) this.watchers.add(notify);
    signal.addEventListener('abort', () => this.watchers.delete(notify));
    return { zellij: this.zellij.state, sessions, ...lists };
  }

  sessionChanged(id: string | undefined): void {
    if (!this.isWatched || id === undefined) return;
    this.touched.add(id);
    this.cancelTimer ??= this.clock.after(BATCH_MS, () => this.flush());
  }

  listChanged(name: keyof Lists): void {
    if (!this.isWatched) return;
    this.touchedLists.add(name);
    this.cancelTimer ??= this.clock.after(BATCH_MS, () => this.flush());
  }

  messageChanged(message: StoredMessage): void {
    this.publish({ type: 'message', message: toView(message) });
    this.sessionChanged(message.session_id);
    this.sessionChanged(this.store.agents.get(agentIdOf(message.sender))?.session_id);
  }

  zellijChanged(): void {
    this.publish({ type: 'zellij', zellij: this.zellij.state });
  }

  private flush(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    for (const id of this.touched) {
      const session = this.rows.session(id);
      const json = session && JSON.stringify(session);
      if (json === this.sent.get(id)) continue;
      if (json === undefined) this.sent.delete(id);
      else this.sent.set(id, json);
      this.publish(session ? { type: 'session', session } : { type: 'session-removed', id });
    }
    this.touched.clear();
    for (const name of this.touchedLists) this.publishList(name, this.lists[name]());
    this.touchedLists.clear();
  }

  private publishList(name: keyof Lists, list: Lists[keyof Lists]): void {
    const json = JSON.stringify(list);
    if (json !== this.sentLists.get(name)) this.publish({ type: 'lists', lists: { [name]: list } });
    this.sentLists.set(name, json);
  }

  private publish(change: Change): void {
    for (const notify of this.watchers) notify(change);
  }
}

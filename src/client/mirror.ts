import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Change, Notice } from '../protocol/events';
import type { Message, Snapshot } from '../protocol/model';
import type { HubClient } from './hub-client';

const RECONNECT_MS = { first: 200, longest: 10_000 };

/** A live copy of the hub's sessions. It reconnects by itself; `connected` means that messages may have been missed. */
export class Mirror extends EventEmitter<{
  changed: [];
  message: [Message];
  notices: [Notice[]];
  connected: [];
  failed: [unknown];
}> {
  snapshot: Snapshot | undefined;
  private readonly stopped = new AbortController();

  constructor(private readonly client: HubClient) {
    super();
  }

  async run(): Promise<void> {
    const { signal } = this.stopped;
    for (
      let pause = RECONNECT_MS.first;
      !signal.aborted;
      await sleep(pause, undefined, { signal }).catch(() => undefined)
    ) {
      try {
        await this.follow();
        pause = RECONNECT_MS.first;
      } catch (error) {
        pause = Math.min(pause * 2, RECONNECT_MS.longest);
        if (!signal.aborted) this.emit('failed', error);
      }
    }
  }

  dispose(): void {
    this.stopped.abort();
    this.client.close();
  }

  private async follow(): Promise<void> {
    const connection = await this.client.connect();
    let early: Change[] | undefined = [];
    connection.onChange((change) => (early ? early.push(change) : this.apply(change)));
    this.snapshot = await connection.call('hub.watch', {});
    for (const change of early) this.apply(change);
    early = undefined;
    this.emit('connected');
    this.emit('changed');
    await connection.closed;
  }

  private apply(change: Change): void {
    if (change.type === 'message') this.emit('message', change.message);
    else if (change.type === 'notices') this.emit('notices', change.notices);
    else if (this.snapshot && change.type !== 'output' && change.type !== 'obstacle') {
      this.snapshot = withChange(this.snapshot, change);
      this.emit('changed');
    }
  }
}

function withChange(
  snapshot: Snapshot,
  change: Exclude<Change, { type: 'message' | 'notices' | 'output' | 'obstacle' }>,
): Snapshot {
  const { sessions } = snapshot;
  if (change.type === 'zellij') return { ...snapshot, zellij: change.zellij };
  if (change.type === 'lists') return { ...snapshot, ...change.lists };
  if (change.type === 'session-removed')
    return { ...snapshot, sessions: sessions.filter(({ id }) => id !== change.id) };
  const index = sessions.findIndex(({ id }) => id === change.session.id);
  return { ...snapshot, sessions: index < 0 ? [...sessions, change.session] : sessions.with(index, change.session) };
}

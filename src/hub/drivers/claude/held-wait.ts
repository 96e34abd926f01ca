import type { AgentEvent, Happening } from '../shared/events';

const DIALOG_TOLD_WITHIN_MS = 2000;

/** Claude says that it waits just before it tells or draws its dialog, which would meanwhile pass for an unknown screen. */
export class HeldWait {
  private at: number | undefined;

  /** Whether to pass this on now. `isAsking` is set if the wait is for a permission, a question or a plan. */
  passes(happening: Happening, at: number, isAsking: boolean): boolean {
    if (happening.type !== 'status') return true;
    if (happening.status === 'waiting' && isAsking) {
      this.at = Math.max(at, this.at ?? at);
      return false;
    }
    if (at >= (this.at ?? 0)) this.at = undefined;
    return true;
  }

  release(now: number, hasDialog: boolean): AgentEvent[] {
    const { at } = this;
    if (at === undefined || (!hasDialog && now - at < DIALOG_TOLD_WITHIN_MS)) return [];
    this.at = undefined;
    return [{ type: 'status', status: 'waiting', source: 'status-file', at }];
  }
}

import type { Cleanup } from '../../../protocol/run-states';

export interface Job {
  readonly id: string;
  name: string;
  cron: string;
  timezone: string;
  repo: string;
  base?: string;
  prompt?: string;
  plan?: string;
  backend?: string;
  max_seconds: number;
  cleanup: Cleanup;
  session: string;
  /** The PATH of whoever added it, since a hub that starts after a reboot may have a poorer one. */
  search_path: string;
  proposed_by?: string;
  /** Undefined while it is paused. */
  next_at?: number;
  /** The last times at which its run before had not ended. */
  skipped: number[];
}

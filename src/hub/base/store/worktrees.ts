import type { LineOfWork } from '../../../git/work';
import type { ReviewVerdict } from '../../../protocol/worktrees';

export interface Worktree extends LineOfWork {
  readonly id: string;
  /** Its agent's. */
  name: string;
  /** The person's checkout. */
  root: string;
  /** `removing`: all is saved, and its folder and branch are being deleted. */
  state: 'ready' | 'removing' | 'removed';
  agent_id?: string;
  session_id?: string;
  /** The run that made it, for a task or for its own branch. */
  run_id?: string;
  /** `stamp` says which state of the work the reviewer was given. */
  review?: { message_id: string; stamp: string; verdict?: ReviewVerdict };
}

/** A checkout that holds nobody's work yet, or never will. A hub that starts deletes those that it finds. */
export interface ScratchCheckout {
  readonly id: string;
  root: string;
  path: string;
  /** Deleted with it, if it is still at that commit. */
  branch?: { name: string; commit: string };
}

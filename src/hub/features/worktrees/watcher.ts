import { EventEmitter } from 'node:events';
import { changedFiles, commitsAhead, positionOf, type Position } from '../../../git/work';
import { localBranchOf, nameOfBase } from '../../../git/worktrees';
import type { ChangedFile, WorktreeView } from '../../../protocol/worktrees';
import type { Cancel, Clock } from '../../base/clock';
import { sharedFreshRead } from '../../base/shared-read';
import type { Store } from '../../base/store/store';
import type { Worktree } from '../../base/store/worktrees';
import { gitIn } from './commands';

const TICK_MS = 1000;
const LOOK_EVERY_MS = { soonest: 1000, latest: 120_000 };
const LISTED_FILES = 200;

export interface Work extends Position {
  ahead: number;
  files: ChangedFile[];
}

interface Watched {
  look: () => Promise<Work>;
  work?: Work;
  paths: Set<string>;
  lookedAt: number;
  stirredAt: number;
}

/** Knows what has changed in each worktree. The longer one has been quiet, the less often it is looked at. */
export class WorktreeWatcher extends EventEmitter<{ changed: [Worktree] }> {
  private readonly watched = new WeakMap<Worktree, Watched>();
  private cancelTimer: Cancel | undefined;
  private isBusy = false;

  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly isWanted: () => boolean,
  ) {
    super();
  }

  start(): void {
    this.cancelTimer = this.clock.every(TICK_MS, () => void this.tick());
  }

  stop(): void {
    this.cancelTimer?.();
  }

  look(worktree: Worktree): Promise<Work> {
    return this.of(worktree).look();
  }

  /** One that git cannot read keeps what was last known of it. */
  async lookAtAll(root?: string): Promise<void> {
    await Promise.allSettled(this.present(root).map((worktree) => this.look(worktree)));
  }

  /** Something has happened that may have changed its files. */
  markActive(worktree: Worktree | undefined): void {
    if (worktree) this.of(worktree).stirredAt = this.clock.now();
  }

  views(): WorktreeView[] {
    return this.store.worktrees.all().map((worktree) => this.viewOf(worktree));
  }

  viewOf(worktree: Worktree): WorktreeView {
    const { id, name, path, root, branch, base, review } = worktree;
    const work = worktree.state === 'ready' ? this.of(worktree).work : undefined;
    return {
      id,
      name,
      state: worktree.state !== 'ready' ? 'removed' : work?.isCheckedOut === false ? 'missing' : 'ready',
      agent_id: this.store.agents.get(worktree.agent_id)?.id ?? null,
      session_id: worktree.session_id ?? null,
      run_id: worktree.run_id ?? null,
      path,
      root,
      branch,
      base: nameOfBase(base),
      into: localBranchOf(base) ?? null,
      ahead: work?.ahead ?? 0,
      changed: work?.files.length ?? 0,
      uncommitted: work?.uncommitted.length ?? 0,
      files: work?.files.slice(0, LISTED_FILES) ?? [],
      overlaps: work ? this.overlapsOf(worktree) : [],
      verdict: (review?.stamp === work?.stamp ? review?.verdict : undefined) ?? null,
    };
  }

  overlapsOf(worktree: Worktree): WorktreeView['overlaps'] {
    // The tasks of a run are meant to build on each other, and it finds their conflicts itself.
    const own = worktree.run_id === undefined ? [...this.of(worktree).paths] : [];
    return this.present(worktree.root).flatMap((other) => {
      if (other.run_id !== undefined) return [];
      const { paths } = this.of(other);
      const files = other === worktree || paths.size === 0 ? [] : own.filter((file) => paths.has(file));
      return files.length > 0 ? [{ name: other.name, files: files.slice(0, LISTED_FILES) }] : [];
    });
  }

  private present(root?: string): Worktree[] {
    return this.store.worktrees.all().filter((other) => other.state === 'ready' && other.root === (root ?? other.root));
  }

  private of(worktree: Worktree): Watched {
    const watched = this.watched.get(worktree) ?? {
      look: sharedFreshRead(() => this.read(worktree)),
      paths: new Set(),
      lookedAt: 0,
      stirredAt: this.clock.now(),
    };
    this.watched.set(worktree, watched);
    return watched;
  }

  private async read(worktree: Worktree): Promise<Work> {
    const [watched, git] = [this.of(worktree), gitIn(worktree.root)];
    watched.lookedAt = this.clock.now();
    const position = await positionOf(git, worktree);
    if (position.stamp === watched.work?.stamp) return watched.work;
    const [ahead, files] = await Promise.all([commitsAhead(git, position), changedFiles(git, worktree, position)]);
    watched.work = { ...position, ahead, files };
    watched.paths = new Set(files.flatMap(({ path, from }) => (from === undefined ? [path] : [from, path])));
    this.markActive(worktree);
    this.emit('changed', worktree);
    return watched.work;
  }

  private async tick(): Promise<void> {
    if (this.isBusy || !this.isWanted()) return;
    this.isBusy = true;
    for (const worktree of this.present()) {
      const { lookedAt, stirredAt } = this.of(worktree);
      const pause = Math.min(Math.max((this.clock.now() - stirredAt) / 4, LOOK_EVERY_MS.soonest), LOOK_EVERY_MS.latest);
      // Whoever asks for its diff is told what is wrong.
      if (this.clock.now() - lookedAt >= pause) await this.look(worktree).catch(() => undefined);
    }
    this.isBusy = false;
  }
}

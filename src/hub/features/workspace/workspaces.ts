import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import type { Cancel, Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { SessionRecord } from '../../base/store/sessions';
import type { Store } from '../../base/store/store';
import { claimFolder, isOurFolder, startingTexts, workspaceFolderFor } from '../../base/workspace-folder';
import type { Roster } from '../../roster/roster';

const COPY_EVERY_MS = 1000;

/** Makes each session's shared folder, keeps a copy of its Markdown files, and puts them back. */
export class Workspaces {
  private cancelTimer: Cancel | undefined;
  private readonly restoredIn = new Set<string>();
  private readonly copied = new Map<string, string>();

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly store: Store,
    private readonly roster: Roster,
  ) {}

  get isInUse(): boolean {
    return this.roster.liveSessions().some(({ id }) => this.store.workspaces.folderOf(id) !== undefined);
  }

  /** A file that is there is left as it is. */
  init({ id, name }: SessionRecord): string {
    const { workspaces } = this.store;
    const folder = workspaces.folderOf(id) ?? workspaceFolderFor(name);
    claimFolder(folder);
    workspaces.add(id, folder);
    mkdirSync(path.join(folder, 'shared'), { recursive: true });
    for (const [file, text] of Object.entries(startingTexts)) {
      const target = path.join(folder, file);
      if (!lstatSync(target, { throwIfNoEntry: false }))
        writeFileSync(target, workspaces.copyOf(id, file) ?? text, { flag: 'wx' });
    }
    return folder;
  }

  find(session: SessionRecord): string {
    const isKnown = this.store.workspaces.folderOf(session.id) !== undefined;
    // The original rz may have made it.
    if (isKnown || lstatSync(workspaceFolderFor(session.name), { throwIfNoEntry: false })) return this.init(session);
    throw new RzError('missing-folder', `The session "${session.name}" has no workspace yet: make it with "rz init".`);
  }

  start(): void {
    this.tend();
    this.cancelTimer = this.clock.every(COPY_EVERY_MS, () => this.tend());
  }

  stop(): void {
    this.cancelTimer?.();
    this.tend();
  }

  private tend(): void {
    for (const session of this.store.sessions.all()) {
      const folder = this.store.workspaces.folderOf(session.id);
      if (folder === undefined) continue;
      try {
        if (this.roster.live(session.id) && !this.restoredIn.has(session.instance)) {
          this.restoredIn.add(session.instance);
          this.init(session);
        }
        if (isOurFolder(folder)) for (const file of Object.keys(startingTexts)) this.copy(session.id, folder, file);
      } catch (error) {
        this.log.error(`keep the workspace ${folder}`, error);
      }
    }
  }

  private copy(sessionId: string, folder: string, file: string): void {
    const source = path.join(folder, file);
    const stats = lstatSync(source, { throwIfNoEntry: false });
    const stamp = `${stats?.ctimeMs}-${stats?.size}`;
    if (!stats?.isFile() || this.copied.get(`${sessionId}/${file}`) === stamp) return;
    this.copied.set(`${sessionId}/${file}`, stamp);
    if (stats.size > limits.workspaceFileBytes) this.log.info(`${source} is over 4 MB, so no copy of it is kept.`);
    else this.store.workspaces.save(sessionId, file, readFileSync(source));
  }
}

import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import type { Core } from '../../base/core';
import type { Roster } from '../../roster/roster';
import type { SessionRecord } from '../../base/store/sessions';
import { claimFolder, isOurFolder, startingTexts, workspaceFolderFor } from '../../base/workspace-folder';

const COPY_EVERY_MS = 1000;

/** Makes each session's shared folder, keeps a copy of its Markdown files, and puts them back. */
export class Workspaces {
  private timer: NodeJS.Timeout | undefined;
  private readonly restoredIn = new Set<string>();
  private readonly copied = new Map<string, string>();

  constructor(
    private readonly core: Core,
    private readonly roster: Roster,
  ) {}

  get isInUse(): boolean {
    return this.roster.liveSessions().some(({ id }) => this.core.store.workspaces.folderOf(id) !== undefined);
  }

  /** A file that is there is left as it is. */
  init({ id, name }: SessionRecord): string {
    const { workspaces } = this.core.store;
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
    const isKnown = this.core.store.workspaces.folderOf(session.id) !== undefined;
    // The original rz may have made it.
    if (isKnown || lstatSync(workspaceFolderFor(session.name), { throwIfNoEntry: false })) return this.init(session);
    throw new RzError('missing-folder', `The session "${session.name}" has no workspace yet: make it with "rz init".`);
  }

  start(): void {
    this.tend();
    this.timer = setInterval(() => this.tend(), COPY_EVERY_MS);
  }

  stop(): void {
    clearInterval(this.timer);
    this.tend();
  }

  private tend(): void {
    for (const session of this.core.store.sessions.all()) {
      const folder = this.core.store.workspaces.folderOf(session.id);
      if (folder === undefined) continue;
      try {
        if (this.roster.live(session.id) && !this.restoredIn.has(session.instance)) {
          this.restoredIn.add(session.instance);
          this.init(session);
        }
        if (isOurFolder(folder)) for (const file of Object.keys(startingTexts)) this.copy(session.id, folder, file);
      } catch (error) {
        this.core.log.error(`keep the workspace ${folder}`, error);
      }
    }
  }

  private copy(sessionId: string, folder: string, file: string): void {
    const source = path.join(folder, file);
    const stats = lstatSync(source, { throwIfNoEntry: false });
    const stamp = `${stats?.ctimeMs}-${stats?.size}`;
    if (!stats?.isFile() || this.copied.get(`${sessionId}/${file}`) === stamp) return;
    this.copied.set(`${sessionId}/${file}`, stamp);
    if (stats.size > limits.workspaceFileBytes) this.core.log.info(`${source} is over 4 MB, so no copy of it is kept.`);
    else this.core.store.workspaces.save(sessionId, file, readFileSync(source));
  }
}

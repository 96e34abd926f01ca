import { statSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import type { OwnKeys } from '../shared/link';
import { ownKeysIn, rebindsEscape } from './own-keys';
import { configFolderOf, readJson } from './status-file';

const settingsSchema = z.object({
  editorMode: z.unknown().optional(),
  disableAutoMode: z.unknown().optional(),
  permissions: z.object({ disableAutoMode: z.unknown().optional() }).optional(),
});

/** Reads the few of the person's settings that change which keys and choices Claude has. */
export class OwnSettings {
  private keys: { changedAt: number | undefined; own: OwnKeys | undefined } = { changedAt: undefined, own: undefined };

  constructor(
    private readonly env: () => Record<string, string | undefined>,
    private readonly projectFiles: string[],
  ) {}

  ownKeys(): OwnKeys | undefined {
    const changedAt = statSync(this.keybindingsFile, { throwIfNoEntry: false })?.mtimeMs;
    if (changedAt !== this.keys.changedAt) this.keys = { changedAt, own: ownKeysIn(readJson(this.keybindingsFile)) };
    return this.keys.own;
  }

  escapeInterrupts(): boolean {
    const { CLAUDE_CONFIG_DIR, HOME } = this.env();
    const older = path.join(CLAUDE_CONFIG_DIR || HOME || '/', '.claude.json');
    const hasVim = this.read([older]).some(({ editorMode }) => editorMode === 'vim');
    return !hasVim && !rebindsEscape(readJson(this.keybindingsFile));
  }

  hasAutoMode(): boolean {
    return this.read().every((settings) => !settings.disableAutoMode && !settings.permissions?.disableAutoMode);
  }

  private get keybindingsFile(): string {
    return path.join(configFolderOf(this.env()), 'keybindings.json');
  }

  private read(more: string[] = []) {
    const files = [path.join(configFolderOf(this.env()), 'settings.json'), ...this.projectFiles, ...more];
    return files.flatMap((file) => settingsSchema.safeParse(readJson(file)).data ?? []);
  }
}

import { statSync } from 'node:fs';
import { findProject, projectConfigIn, readConfig, type Config } from '../../config/config';
import type { FileProblem } from '../../protocol/model';
import type { TrustedFolders } from './store/trusted-folders';

const UNTRUSTED = 'is ignored until you trust its folder: run "rz trust" there';

export const untrustedFile = (file: string): FileProblem => ({
  file,
  line: 1,
  severity: 'warning',
  message: `it ${UNTRUSTED}`,
});

export interface FolderSettings extends Omit<Config, 'files'> {
  problems: string[];
  faults: FileProblem[];
}

/** The config in force for a folder. Files are read again when they change. */
export class Settings {
  private readonly cache = new Map<string, { stamp: string; settings: FolderSettings }>();

  constructor(
    readonly userConfig: string,
    private readonly trustedFolders: TrustedFolders,
    /** Reports, in their files, the entries that make no backend. */
    private readonly checkBackends: (config: Config) => void,
  ) {}

  for(folder: string | undefined): FolderSettings {
    const project = folder === undefined ? undefined : findProject(folder);
    if (project === undefined) return this.read([this.userConfig]);
    const projectConfig = projectConfigIn(project);
    if (this.trustedFolders.covers(project)) return this.read([this.userConfig, projectConfig]);
    const settings = this.read([this.userConfig]);
    const doubt = `${projectConfig} ${UNTRUSTED}.`;
    return { ...settings, problems: [...settings.problems, doubt], worktrees: { ...settings.worktrees, doubt } };
  }

  private read(files: string[]): FolderSettings {
    const key = files.join('\0');
    const stamp = files.map(stampOf).join();
    const cached = this.cache.get(key);
    if (cached?.stamp === stamp) return cached.settings;
    const config = readConfig(files);
    this.checkBackends(config);
    const settings = {
      ...config,
      problems: config.files.flatMap((file) => file.problems),
      faults: config.files.flatMap((file) => file.faults),
    };
    this.cache.set(key, { stamp, settings });
    return settings;
  }
}

function stampOf(file: string): string {
  try {
    const { ctimeMs, size } = statSync(file);
    return `${ctimeMs}-${size}`;
  } catch {
    return 'absent';
  }
}

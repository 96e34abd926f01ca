import { readFileSync } from 'node:fs';
import type { PaneProcess } from '../../roster/processes';
import type { LinkContext } from '../shared/link';
import { codexArguments, isInterface } from './rollout-finder';
import { readSettings, type Settings } from './settings';

const REREAD_MS = 3000;

/** The settings of a Codex that is running. They are read again, since its /keymap changes the file. */
export class RunningSettings {
  private cli: PaneProcess | undefined;
  private last: { settings: Settings; at: number } | undefined;

  constructor(private readonly context: Pick<LinkContext, 'agent' | 'clock' | 'processes'>) {}

  current(): Settings {
    const { agent, clock } = this.context;
    if (this.last && clock.now() - this.last.at < REREAD_MS) return this.last.settings;
    this.cli ??= this.context.processes().find(isInterface);
    const settings = readSettings({
      args: (this.cli && codexArguments(this.cli)) ?? agent.command.slice(1),
      cwd: this.cli?.cwd ?? agent.cwd,
      env: this.cli?.env ?? process.env,
      readFile: (file) => readFileSync(file, 'utf8'),
    });
    this.last = { settings, at: clock.now() };
    return settings;
  }
}

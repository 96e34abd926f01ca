import { readdirSync, readFileSync, rmSync, statSync, watch, type FSWatcher } from 'node:fs';
import path from 'node:path';
import { RzError } from '../../protocol/errors';
import type { Core } from '../base/core';
import type { Agent } from '../base/store/agents';

/** Hands over the events that hooks have left, oldest first, each once. */
export class Spool {
  private watcher: FSWatcher | undefined;

  constructor(
    private readonly core: Core,
    private readonly handle: (agent: Agent, payload: unknown, at: number) => void,
  ) {}

  start(): void {
    this.drain();
    try {
      this.watcher = watch(this.core.paths.hookSpool, () => this.drain());
      this.watcher.on('error', (error) => this.core.log.error('watch for hook events', error));
    } catch (error) {
      // Every look at a pane drains the folder too, so events still arrive, only later.
      this.core.log.error('watch for hook events', error);
    }
  }

  stop(): void {
    this.watcher?.close();
  }

  drain(): void {
    try {
      for (const event of this.waiting()) this.take(event);
    } catch (error) {
      this.core.log.error('read hook events', error);
    }
  }

  private waiting(): SpooledEvent[] {
    const folder = this.core.paths.hookSpool;
    return readdirSync(folder)
      .filter((name) => !name.startsWith('.'))
      .map((name) => ({ name, file: path.join(folder, name), at: statSync(path.join(folder, name)).mtimeMs }))
      .sort((a, b) => a.at - b.at);
  }

  private take({ name, file, at }: SpooledEvent): void {
    const { store, log } = this.core;
    const agent = store.agents.get(name.split('.')[0]);
    try {
      // The name is stored with the event's effects, so a crash before the file is removed does not repeat them.
      if (agent && agent.last_hook_file !== name) {
        store.transaction(() => {
          this.handle(agent, JSON.parse(readFileSync(file, 'utf8')), Math.round(at));
          store.agents.update(agent, { last_hook_file: name });
        });
      }
    } catch (error) {
      if (error instanceof RzError && error.code === 'store-failed') throw error;
      log.error(`use the hook event ${name}`, error);
    }
    rmSync(file, { force: true });
  }
}

interface SpooledEvent {
  name: string;
  file: string;
  at: number;
}

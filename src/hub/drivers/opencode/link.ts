import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { RzError } from '../../../protocol/errors';
import type { Answer, AskedDialog } from '../../base/store/agent-state';
import type { PaneProcess } from '../../roster/processes';
import type { Line } from '../screen/lines';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import type { InputBoxAccess, Link, LinkContext, OwnKeys, Prompter, Submitted } from '../shared/link';
import { databaseFileOf, StoredTurns } from './database';
import { requestToAnswer } from './dialogs';
import { keybindsOf, ownKeysOf } from './keys';
import { abilitiesFileIn } from './launch';
import type { Abilities, HubRequest } from './plugin/types';
import { modeOn, showsCutFirstScreen } from './screen';
import { DATABASE, RAW_CLIENT, TUI_PLUGIN } from './sources';

const abilities = z.object({ hasView: z.boolean(), hasRawClient: z.boolean() });
const NONE: Abilities = { hasView: false, hasRawClient: false };
const SEARCH_EVERY_MS = 1000;
const SLOW_SEARCH_EVERY_MS = 30_000;
const QUICK_SEARCHES = 60;
const MAX_FAULTS = 20;

export class OpenCodeLink implements Link {
  private found: { cli: PaneProcess; database: string } | undefined;
  private searches = 0;
  private nextSearchAt = 0;
  private keys: OwnKeys | undefined;
  private stored: StoredTurns | undefined;
  private faults = 0;

  constructor(private readonly context: LinkContext) {
    this.keys = ownKeysOf(keybindsOf(process.env, context.agent.cwd));
  }

  poll(): AgentEvent[] {
    const { context } = this;
    this.findProcess();
    if (
      !this.found ||
      context.agent.hooked ||
      this.isPluginLoaded() ||
      context.isOff(DATABASE) ||
      this.faults >= MAX_FAULTS
    ) {
      this.close();
      return [];
    }
    try {
      this.stored ??= new StoredTurns(this.found.database, this.found.cli, this.context);
      const events = this.stored.poll();
      this.faults = 0;
      return events;
    } catch (error) {
      // It may be making its tables, or hold a lock.
      if (++this.faults === MAX_FAULTS) context.logError("read OpenCode's database", error);
      return [];
    }
  }

  readScreen(lines: Line[]): AgentEvent[] {
    const { agent, clock } = this.context;
    const mode = modeOn(lines);
    const told: Happening[] = [];
    if (mode !== undefined && mode !== agent.mode?.toLowerCase() && !this.abilities().hasView)
      told.push({ type: 'facts', mode });
    // The first screen has no conversation, so no turn. Unread, it would pass for a dialog.
    const status = showsCutFirstScreen(lines) ? 'idle' : undefined;
    if (!agent.hooked && (agent.adopted || this.stored) && status !== agent.reported?.status)
      told.push({ type: 'status', status });
    return stamped(told, 'status-file', clock.now());
  }

  sourcesInUse(): string[] {
    const { hasView, hasRawClient } = this.abilities();
    const inUse = { [TUI_PLUGIN]: hasView, [RAW_CLIENT]: hasRawClient, [DATABASE]: this.stored && this.faults === 0 };
    return Object.entries(inUse).flatMap(([name, isInUse]) => (isInUse ? name : []));
  }

  ownKeys(): OwnKeys | undefined {
    return this.keys;
  }

  prompter(): Prompter | undefined {
    const submit = async (text: string): Promise<Submitted> => {
      const result = await this.ask({ type: 'prompt', text });
      return result === true ? 'taken' : result === false ? 'refused' : 'unsure';
    };
    return this.abilities().hasView ? { submit } : undefined;
  }

  inputBox(): InputBoxAccess | undefined {
    if (!this.abilities().hasView) return undefined;
    return {
      read: async () => z.string().safeParse(await this.ask({ type: 'read-draft' })).data,
      clear: async () => void (await this.ask({ type: 'clear-draft' })),
    };
  }

  async answer(dialog: AskedDialog, answers: Answer[]): Promise<boolean> {
    const result = await this.ask(requestToAnswer(dialog, answers));
    // It may still act on the answer, so no keys may follow.
    if (result === null)
      throw new RzError('timeout', `${this.context.agent.name} did not confirm the answer: look at its pane.`);
    return result === true;
  }

  async interrupt(): Promise<boolean> {
    return (await this.ask({ type: 'interrupt' })) === true;
  }

  close(): void {
    this.stored?.close();
    this.stored = undefined;
  }

  /** False if the plugin surely did nothing, and null if that is not known. */
  private async ask(request: HubRequest): Promise<unknown> {
    const result = await this.context.plugin.request(request.type, request);
    return result === 'not-sent' ? false : result === 'no-answer' ? null : result.value;
  }

  private isPluginLoaded(): boolean {
    return this.context.plugin.isConnected;
  }

  private abilities(): Abilities {
    try {
      return this.isPluginLoaded()
        ? abilities.parse(JSON.parse(readFileSync(abilitiesFileIn(this.context.folder), 'utf8')))
        : NONE;
    } catch {
      return NONE;
    }
  }

  /** OpenCode's own process is the one with the database open. A wrapper may have given it another environment. */
  private findProcess(): void {
    const { agent, clock } = this.context;
    if (this.found || clock.now() < this.nextSearchAt) return;
    this.nextSearchAt = clock.now() + (++this.searches < QUICK_SEARCHES ? SEARCH_EVERY_MS : SLOW_SEARCH_EVERY_MS);
    for (const cli of this.context.processes()) {
      const database = databaseFileOf(cli.pid);
      if (database === undefined) continue;
      this.found = { cli, database };
      this.keys = ownKeysOf(keybindsOf(cli.env, cli.cwd ?? agent.cwd));
      return;
    }
  }
}

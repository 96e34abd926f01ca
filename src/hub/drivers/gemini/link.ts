import { execFile } from 'node:child_process';
import path from 'node:path';
import type { Answer, AskedDialog, Outcome } from '../../base/store/agent-state';
import type { PaneProcess } from '../../roster/processes';
import { textOfLines, type Line } from '../screen/lines';
import { stamped, type AgentEvent, type Happening, type Source } from '../shared/events';
import { failure } from '../shared/failures';
import type { Link, LinkContext, OwnKeys } from '../shared/link';
import { KeyAnswerer } from './answer';
import { ChatSource } from './chat-source';
import { DialogWatch } from './dialog-watch';
import type { Call } from './dialogs';
import { ChatFinder, isGemini } from './find-chat';
import { filesIn } from './home-script';
import { hookPayload, Hooks, noResponse, type HookPayload } from './hooks';
import { keysFrom, ownKeysOf, type Keys } from './keys';
import { homeFolderIn, mayRejectAnswers, readIfPossible, settingOf, type Place } from './own-settings';
import { apiErrorOn, boxOn, factsOn, usageLimitOn } from './screen';

export const CHAT_FILE = 'chat-file';

const SEARCH_EVERY_MS = 1000;
// A message gets its tool calls in a second record, and an objection is written only after its hook has ended.
const QUIET_MS = { plain: 400, afterHooks: 2000 };
// In vim mode, two Escapes within half a second empty the input box.
const SECOND_ESCAPE_MS = 1500;

export class GeminiLink implements Link {
  private readonly hooks = new Hooks();
  private readonly source = new ChatSource();
  private readonly dialogs: DialogWatch;
  private cli: PaneProcess | undefined;
  private finder: ChatFinder | undefined;
  private searchedAt = -Infinity;
  private knownKeys: Keys | undefined;
  private lines: Line[] = [];
  /** As its hooks last told them. */
  private session: { id?: string; file?: string } = {};
  /** An outcome that ends the turn if nothing follows it. */
  private lastWord: { outcome: Outcome; at: number; source: Source; quietSince: number } | undefined;
  private turnStartedAt: number | undefined;
  private showsModel = false;
  private hasOwnHome = false;

  constructor(private readonly context: LinkContext) {
    const waiting = { calls: () => this.waitingCalls(), readPlan: (name: string) => this.readPlan(name) };
    this.dialogs = new DialogWatch(context, this.hooks, waiting);
  }

  readHook(raw: unknown, ticket: string): Happening[] {
    const payload = hookPayload.safeParse(raw).data;
    if (!payload) return [];
    this.session = { id: payload.session_id, file: payload.transcript_path || undefined };
    const file = this.context.isOff(CHAT_FILE) ? undefined : this.session.file;
    this.source.follow(file);
    const { agent } = this.context;
    // A turn that was cut short tells its hooks nothing.
    if (agent.turn.phase === 'idle' || agent.turn.started_at !== this.turnStartedAt) this.hooks.forgetTurn();
    this.turnStartedAt = agent.turn.started_at;
    const surroundings = { chat: this.source.chat, mayRejectAnswers: () => mayRejectAnswers(this.place()) };
    const told = this.hooks.read(payload, ticket, surroundings);
    if (payload.hook_event_name === 'Notification') this.dialogs.noteAsked();
    this.noteLastWord(stamped(told, 'hook', payload.timestamp));
    const closed = this.hooks.asked.length === 0 && agent.dialogs ? [{ type: 'dialog-closed' } as const] : [];
    return [{ type: 'facts', transcript: file }, ...this.conversationIn(payload, told), ...closed, ...told];
  }

  poll(): AgentEvent[] {
    const { agent } = this.context;
    this.search();
    if (!this.context.isOff(CHAT_FILE))
      this.source.follow(this.source.file ?? (agent.conversation_id && agent.transcript));
    const events = this.source.takeEvents();
    this.noteLastWord(events);
    return [...this.chatFacts(events), ...events, ...this.dialogs.poll(this.lines), ...this.endIfQuiet()];
  }

  readScreen(lines: Line[]): AgentEvent[] {
    const { agent, clock } = this.context;
    this.lines = lines;
    const box = boxOn(lines);
    const told: Happening[] = [];
    if (box) {
      const facts = factsOn(box);
      this.showsModel ||= facts.model !== undefined;
      const isNews = (['mode', 'model'] as const).some((name) => facts[name] && facts[name] !== agent[name]);
      if (isNews) told.push({ type: 'facts', ...facts });
      const error = this.lastWord?.outcome === noResponse ? apiErrorOn(box) : undefined;
      if (error !== undefined) told.push({ type: 'turn-ended', outcome: failure(error) });
    }
    const limit = agent.problem ? undefined : usageLimitOn(lines);
    if (limit !== undefined) told.push({ type: 'problem', problem: { kind: 'limit', text: limit } });
    return stamped([...told, ...this.dialogs.readScreen(lines)], 'hook', clock.now());
  }

  /** It joins all that is submitted while it loads into one prompt. Its first hook and its chat file come after that. */
  isLoading(): boolean {
    return !this.context.agent.hooked && !this.finder?.hasSeenAny;
  }

  sourcesInUse(): string[] {
    return this.source.chat ? [CHAT_FILE] : [];
  }

  ownKeys(): OwnKeys | undefined {
    return ownKeysOf(this.keys());
  }

  async answer(dialog: AskedDialog, answers: Answer[]): Promise<boolean> {
    if (dialog.kind === 'permission' && dialog.parts[0]?.choices.length === 0) return false;
    await this.dialogs.whileAnswered(() => new KeyAnswerer(this.context, this.keys()).answer(dialog, answers));
    return true;
  }

  /** In vim mode the first Escape may only leave insert mode. */
  async interrupt(): Promise<boolean> {
    const { agent, clock, pane } = this.context;
    const { cancel } = this.keys();
    if (cancel === undefined || !settingOf(this.place(), ({ general }) => general?.vimMode)) return false;
    const turn = agent.turn.started_at;
    await pane.press(cancel);
    await clock.sleep(SECOND_ESCAPE_MS);
    if (agent.turn.phase !== 'idle' && agent.turn.started_at === turn) await pane.press(cancel);
    return true;
  }

  /** Gemini CLI deletes a conversation in which the model never answered, so that cannot be resumed. */
  private conversationIn({ hook_event_name, session_id: id, source }: HookPayload, told: Happening[]): Happening[] {
    if (hook_event_name === 'SessionStart') return [{ type: 'conversation', id: source === 'resume' ? id : undefined }];
    return id !== this.context.agent.conversation_id && told.some(isFromModel) ? [{ type: 'conversation', id }] : [];
  }

  private chatFacts(events: AgentEvent[]): AgentEvent[] {
    const { agent } = this.context;
    const { chat, file } = this.source;
    const at = events.findLast(isFromModel)?.at;
    if (!chat || at === undefined) return [];
    const told: Happening[] = [];
    if (!agent.hooked && chat.id !== agent.conversation_id)
      told.push({ type: 'conversation', id: chat.id, transcript: file });
    if (!this.showsModel) told.push({ type: 'facts', model: this.choosesModelItself() ? 'auto' : chat.model });
    return stamped(told, 'transcript', at);
  }

  /** A restart must not pin the model that it happened to choose last. */
  private choosesModelItself(): boolean {
    const place = this.place();
    const argument = / (?:-m|--model)[ =](\S+)/.exec(this.cli?.argv.join(' ') ?? '')?.[1];
    const chosen = argument ?? place.env.GEMINI_MODEL ?? settingOf(place, ({ model }) => model?.name);
    return (chosen ?? 'auto').startsWith('auto');
  }

  private noteLastWord(events: AgentEvent[]): void {
    for (const event of events) {
      const { type, at, source } = event;
      if (type === 'facts' || type === 'tool-done' || at < (this.lastWord?.at ?? 0)) continue;
      const quietSince = this.context.clock.now();
      this.lastWord = type === 'outcome' ? { outcome: event.outcome, at, source, quietSince } : undefined;
    }
  }

  /** A small pane does not show whether it works, so a turn's end cannot be left to the screen. */
  private endIfQuiet(): AgentEvent[] {
    const { agent, clock } = this.context;
    const { lastWord } = this;
    if (!lastWord || clock.now() - lastWord.quietSince < QUIET_MS.plain) return [];
    const mayGoOn = agent.turn.phase !== 'idle' && (agent.hooked || mayRejectAnswers(this.place()));
    if (mayGoOn && this.mayRunHooks()) lastWord.quietSince = clock.now();
    if (mayGoOn && clock.now() - lastWord.quietSince < QUIET_MS.afterHooks) return [];
    this.lastWord = undefined;
    return stamped([{ type: 'turn-ended' }], lastWord.source, lastWord.at);
  }

  private mayRunHooks(): boolean {
    const processes = this.context.processes();
    return processes.length === 0 || processes.some(({ env }) => env.GEMINI_PLANS_DIR !== undefined);
  }

  /** A subagent's calls, and which of them it asks about, are known only from hooks. */
  private waitingCalls(): Call[] {
    return this.session.id === undefined ? (this.source.chat?.openCalls ?? []) : this.hooks.asked;
  }

  private readPlan(name: string): string | undefined {
    const place = this.place();
    const chosen = settingOf(place, ({ general }) => general?.plan?.directory);
    if (chosen !== undefined) return readIfPossible(path.resolve(place.cwd, chosen, name));
    const { id = this.source.chat?.id, file = this.source.file } = this.session;
    return id && file && readIfPossible(path.resolve(file, '..', '..', id, 'plans', name));
  }

  /** With no hooks, we look for its chat file, and give it its own home ourselves. */
  private search(): void {
    const { agent, clock, folder } = this.context;
    const now = clock.now();
    if (agent.hooked || now - this.searchedAt < SEARCH_EVERY_MS) return;
    this.searchedAt = now;
    const cli = this.process();
    const { script, folder: ours } = filesIn(folder);
    if (agent.ready && !this.hasOwnHome && cli?.env.GEMINI_CLI_HOME?.startsWith(ours)) {
      this.hasOwnHome = true;
      execFile(
        '/bin/sh',
        [script, 'started'],
        (error) => error && this.context.logError('give Gemini CLI its home', error),
      );
    }
    if (!cli || this.context.isOff(CHAT_FILE)) return;
    this.finder ??= new ChatFinder(cli);
    const screen = textOfLines(this.lines);
    const typedMessageId = agent.turn.message_id ?? agent.typed_message_id;
    this.source.follow(this.finder.find({ current: this.source.chat, screen, typedMessageId, now }));
  }

  private process(): PaneProcess | undefined {
    return (this.cli ??= this.context.processes().find(isGemini));
  }

  private place(): Place {
    const cli = this.process();
    return { cwd: cli?.cwd ?? this.context.agent.cwd, env: cli?.env ?? process.env, readFile: readIfPossible };
  }

  /** It reads them once, as it starts. */
  private keys(): Keys {
    const keys =
      this.knownKeys ?? keysFrom(readIfPossible(path.join(homeFolderIn(this.place().env), 'keybindings.json')));
    if (this.cli) this.knownKeys = keys;
    return keys;
  }
}

const isFromModel = (told: Happening): boolean =>
  told.type === 'tool' || ('outcome' in told && told.outcome?.kind === 'answer');

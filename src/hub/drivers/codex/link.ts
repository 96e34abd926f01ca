import type { Answer, AskedDialog } from '../../base/store/agent-state';
import { RzError } from '../../../protocol/errors';
import { textOfLines, type Line } from '../screen/lines';
import { readScreen } from '../screen/read-screen';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import type { Link, LinkContext, OwnKeys, Prompter } from '../shared/link';
import { HookDialogs } from './hook-dialogs';
import { readHook } from './hooks';
import { ownKeysIn } from './keymap';
import { PaneAnswers } from './pane-answers';
import { Rollout } from './rollout';
import { RolloutFinder } from './rollout-finder';
import { threadIdOf } from './rollout-records';
import { RunningSettings } from './running-settings';
import { screenRules } from './screen-rules';
import { ServerSession } from './server-session';
import { ROLLOUT, SERVER } from './sources';

const DIALOG_SHOWS_WITHIN_MS = 2000;
const TURN_ENDS_WITHIN_MS = 5000;

const RECONNECTING = /^\S Reconnecting to server/m;
const SERVER_LOST: AskedDialog = {
  key: 'server-lost',
  kind: 'other',
  parts: [{ text: "Codex's app server has ended, so it takes no prompts. Restart the agent to go on.", choices: [] }],
};

export class CodexLink implements Link {
  private readonly server: ServerSession | undefined;
  private readonly finder: RolloutFinder | undefined;
  private readonly pane: PaneAnswers;
  private readonly hookDialogs = new HookDialogs();
  private rollout: Rollout | undefined;
  private readonly settings: RunningSettings;
  private vimMode: string | undefined;
  private hadBox = false;

  constructor(private readonly context: LinkContext) {
    const hasServer = !context.agent.adopted && !context.isOff(SERVER);
    this.server = hasServer ? new ServerSession(context, (events) => this.emitOfServer(events)) : undefined;
    this.finder = context.isOff(ROLLOUT) ? undefined : new RolloutFinder(context);
    this.settings = new RunningSettings(context);
    this.pane = new PaneAnswers(context);
  }

  private get isRolloutNamed(): boolean {
    return this.context.agent.hooked || this.server?.thread !== undefined;
  }

  poll(): AgentEvent[] {
    this.server?.keepConnected();
    if (!this.finder) return [];
    const { agent, clock } = this.context;
    const found = this.isRolloutNamed ? undefined : this.finder.find();
    const file = found ?? agent.transcript;
    // What is left in the last conversation's file comes first.
    const events = this.readRollout();
    if (file === undefined || file === this.rollout?.file) return events;
    this.rollout = new Rollout(file);
    const conversation = { type: 'conversation', id: threadIdOf(file), transcript: file } as const;
    return [...events, ...this.readRollout(), ...(found ? stamped([conversation], 'status-file', clock.now()) : [])];
  }

  readHook(payload: unknown, ticket: string): Happening[] {
    return this.hookDialogs.keepBack(readHook(payload, ticket), this.context.clock.now());
  }

  readScreen(lines: Line[]): AgentEvent[] {
    const now = this.context.clock.now();
    const reading = readScreen(lines, screenRules);
    const keepsBox = reading.shows === 'input' && this.hadBox;
    this.hadBox = reading.shows === 'input';
    this.vimMode = / (INSERT|NORMAL)(?: ·|$)/.exec(lines.at(-1)?.text ?? '')?.[1];
    return stamped(keepsBox ? this.readBox(lines, now) : this.hookDialogs.release(lines, reading, now), 'hook', now);
  }

  sourcesInUse(): string[] {
    const hasRollout =
      this.rollout?.works ||
      (!this.rollout && this.finder !== undefined && (this.isRolloutNamed || this.finder.leadsToRollout));
    return [...(this.server?.thread ? [SERVER] : []), ...(hasRollout ? [ROLLOUT] : [])];
  }

  ownKeys(): OwnKeys | undefined {
    return ownKeysIn(this.settings.current(), this.vimMode);
  }

  prompter(): Prompter | undefined {
    const { server } = this;
    return server?.thread && { submit: (text, key) => server.prompt(text, key) };
  }

  async answer(dialog: AskedDialog, answers: Answer[]): Promise<boolean> {
    const isAnswered = this.server?.answer(dialog.key, answers) ?? false;
    if (!isAnswered && dialog.kind === 'question') await this.pane.answerQuestions(dialog, answers);
    else if (dialog.kind === 'plan') await this.pane.answerPlan(answers);
    else if (!isAnswered) return false;
    const text = dialog.kind === 'question' ? undefined : answers[0]?.text;
    if (text !== undefined) await this.tell(text);
    return true;
  }

  async interrupt(): Promise<boolean> {
    return (await this.server?.interrupt()) ?? false;
  }

  close(): void {
    this.server?.close();
  }

  /** Codex takes no words with a refusal, so they follow as a prompt, as they do in its own interface. */
  private async tell(text: string): Promise<void> {
    const { agent, clock } = this.context;
    if (!this.server?.thread) return this.pane.prompt(text, this.ownKeys()?.submit_keys ?? '\r');
    const giveUpAt = clock.now() + TURN_ENDS_WITHIN_MS;
    while (this.server.thread?.isActive && clock.now() < giveUpAt) await clock.sleep(10);
    if ((await this.server.prompt(text)) !== 'taken')
      throw new RzError('refused', `The choice was made, but ${agent.name} did not confirm your text: check its pane.`);
  }

  /** Only the screen tells that the person has closed a dialog which the server does not know of. */
  private readBox(lines: Line[], now: number): Happening[] {
    const thread = this.server?.thread;
    if (this.server && !thread && RECONNECTING.test(textOfLines(lines.slice(-9))))
      return [{ type: 'dialog', dialog: SERVER_LOST }];
    const open = this.context.agent.dialogs ?? [];
    const gone = open.filter(({ key, at }) => !thread?.requests.has(key) && now - at >= DIALOG_SHOWS_WITHIN_MS);
    return gone.map(({ key }) => ({ type: 'dialog-closed', key }));
  }

  private readRollout(): AgentEvent[] {
    const events = this.rollout?.readNew() ?? [];
    return events.filter((event) => this.isOfThisLaunch(event) && !(event.type === 'status' && this.server?.thread));
  }

  /** Where the rollout works, it is the one transcript. */
  private emitOfServer(events: AgentEvent[]): void {
    const hasRollout = this.finder !== undefined && (this.rollout?.works ?? false);
    const kept = events.filter((event) => this.isOfThisLaunch(event) && !(hasRollout && event.source === 'transcript'));
    if (kept.length > 0) this.context.emit(kept);
  }

  /** A resumed conversation tells of earlier launches too. */
  private isOfThisLaunch({ type, at }: AgentEvent): boolean {
    return type === 'facts' || type === 'conversation' || at >= this.context.agent.launched_at;
  }
}

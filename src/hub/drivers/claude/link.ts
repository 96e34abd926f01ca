import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Answer, AskedDialog } from '../../base/store/agent-state';
import type { Line } from '../screen/lines';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import { answerHook, ticketsIn } from '../shared/hook-script';
import type { InputBoxAccess, Link, LinkContext, OwnKeys, Prompter } from '../shared/link';
import { KeyAnswerer } from './answer-by-keys';
import { decisionFor, dialogFor, permissionDialog, requestSchema } from './dialogs';
import { HeldWait } from './held-wait';
import { callOf, payloadSchema, readPayload, resetOf, withinTurn, type Payload } from './hooks';
import { ModLink } from './mod-link';
import { OwnFiles } from './own-files';
import { CTRL_C } from './own-keys';
import { OwnSettings } from './own-settings';
import { modeOn, permissionChoicesOn, showsFinishedTurn, showsInputBox } from './screen';
import { MOD, STATUS_FILE, TRANSCRIPT } from './sources';
import { isAsking } from './wording';

const STOP_SUBAGENTS = '\x18\x0b';
const KEY_GAP_MS = 300;
/** By then, the screen and the status have caught up with a hook. */
const SETTLED_MS = 2000;

export class ClaudeLink implements Link {
  private readonly mod: ModLink;
  private readonly files: OwnFiles;
  private readonly settings: OwnSettings;
  private readonly wait = new HeldWait();
  private releasedUpTo: string | undefined;
  private contextWindow: number | undefined;

  constructor(private readonly context: LinkContext) {
    this.mod = new ModLink(context.plugin, context.clock);
    this.files = new OwnFiles(context);
    this.settings = new OwnSettings(
      () => this.files.env ?? process.env,
      [
        path.join(context.folder, 'claude-settings.json'),
        ...['settings.json', 'settings.local.json'].map((name) => path.join(context.agent.cwd, '.claude', name)),
      ],
    );
  }

  readHook(json: unknown, ticket: string): Happening[] {
    const { data: payload } = payloadSchema.safeParse(json);
    if (!payload) return [];
    const event = payload.hook_event_name;
    this.mod.hear(payload);
    if (payload.agent_id === undefined)
      this.contextWindow = payload.context_window?.context_window_size ?? this.contextWindow;
    const hasAutoMode = event === 'PermissionRequest' && this.settings.hasAutoMode();
    const happenings = readPayload(payload, { ticket, hasAutoMode }).filter((happening) =>
      this.wait.passes(happening, payload.rz_at ?? 0, isAsking(payload.waitingFor)),
    );
    this.addResetTime(resetOf(payload));
    const { turn } = this.context.agent;
    return [...this.dialogsClosedBy(payload), ...happenings.map((happening) => withinTurn(turn, happening))];
  }

  poll(): AgentEvent[] {
    this.releaseHooks();
    const window = this.contextWindow ?? this.context.agent.context?.window ?? null;
    const events = this.files
      .poll()
      .filter((event) => this.wait.passes(event, event.at, this.files.isAsking))
      .map((event) =>
        event.type === 'facts' && event.context ? { ...event, context: { ...event.context, window } } : event,
      );
    return [...events, ...this.wait.release(this.context.clock.now(), this.context.agent.dialogs !== undefined)];
  }

  readScreen(lines: Line[]): AgentEvent[] {
    const mode = this.hasMod ? undefined : modeOn(lines);
    const happenings: Happening[] = [
      ...(mode !== undefined && mode !== this.context.agent.mode ? [{ type: 'facts', mode } as const] : []),
      ...this.dialogFromFiles(lines),
      ...this.endsShownOn(lines),
    ];
    return stamped(happenings, 'status-file', this.context.clock.now());
  }

  sourcesInUse(): string[] {
    const works = {
      [MOD]: this.mod.isConnected,
      [STATUS_FILE]: this.files.hasStatus,
      [TRANSCRIPT]: this.files.hasTranscript,
    };
    return Object.entries(works).flatMap(([name, isWorking]) => (isWorking && !this.context.isOff(name) ? name : []));
  }

  ownKeys(): OwnKeys | undefined {
    return this.settings.ownKeys();
  }

  prompter(): Prompter | undefined {
    // Claude tells the model of plan mode with a typed prompt, but with a mod's only after the first tool call.
    // A mode that is not known yet may be that one.
    const { mode = 'plan' } = this.context.agent;
    const mustBeTyped = mode === 'plan' && this.ownKeys()?.obstacle === undefined;
    return mustBeTyped ? undefined : this.usableMod?.prompter();
  }

  inputBox(): InputBoxAccess | undefined {
    return this.usableMod;
  }

  async answer(dialog: AskedDialog, answers: Answer[]): Promise<boolean> {
    const { folder, pane, clock, agent } = this.context;
    const decision = decisionFor(dialog, answers);
    const output = { hookSpecificOutput: { hookEventName: 'PermissionRequest', decision } };
    if (!decision || !answerHook(folder, dialog.key, output))
      await new KeyAnswerer(pane, clock).answer(dialog, answers, (agent.dialogs?.length ?? 0) > 1);
    return true;
  }

  async interrupt(): Promise<boolean> {
    const { pane, clock } = this.context;
    const result = await this.usableMod?.abort();
    if (result === 'aborted') return true;
    if (result === 'only-subagents') {
      await pane.press(STOP_SUBAGENTS);
      await clock.sleep(KEY_GAP_MS);
      await pane.press(STOP_SUBAGENTS);
      return true;
    }
    if (this.settings.escapeInterrupts()) return false;
    await pane.press(CTRL_C);
    return true;
  }

  private get usableMod(): ModLink | undefined {
    return this.mod.isConnected && !this.context.isOff(MOD) ? this.mod : undefined;
  }

  private get hasMod(): boolean {
    return this.mod.isHeard && this.mod.isConnected;
  }

  /** Only the mod knows when a limit is lifted, and another source may have told of the limit first. */
  private addResetTime(until: number | undefined): void {
    const { agent, clock } = this.context;
    if (until === undefined || agent.problem?.kind !== 'limit') return;
    this.context.emit(stamped([{ type: 'problem', problem: { ...agent.problem, until } }], 'hook', clock.now()));
  }

  /** A hook goes on waiting after the person has said yes in the pane. */
  private releaseHooks(): void {
    const { folder, agent } = this.context;
    const closed = agent.closed_dialogs ?? [];
    if (closed.at(-1) === this.releasedUpTo) return;
    this.releasedUpTo = closed.at(-1);
    for (const ticket of ticketsIn(folder)) if (closed.includes(ticket)) answerHook(folder, ticket);
  }

  /** No event names the dialog that was answered, but a call that has ended cannot have one open. */
  private dialogsClosedBy(payload: Payload): Happening[] {
    if (!payload.hook_event_name?.startsWith('PostToolUse')) return [];
    const { tool, input } = callOf(payload);
    const answered = this.context.agent.dialogs?.find(({ kind, data }) => {
      const asked = requestSchema.safeParse(data).data;
      return asked?.tool === tool && (kind !== 'permission' || isDeepStrictEqual(asked.input, input));
    });
    return answered ? [{ type: 'dialog-closed', key: answered.key }] : [];
  }

  private dialogFromFiles(lines: Line[]): Happening[] {
    const { hooked, dialogs = [], mode } = this.context.agent;
    if (hooked) return [];
    const answered = dialogs.filter(({ key }) => this.files.hasTranscript && !this.files.isOpen(key));
    if (answered.length > 0) return answered.map(({ key }) => ({ type: 'dialog-closed', key }));
    const { askedCall } = this.files;
    if (!askedCall || dialogs.length > 0) return [];
    const [key, call] = askedCall;
    const request = { ...call, suggestions: [], hasAutoMode: this.settings.hasAutoMode() };
    const dialog = dialogFor(key, request, mode);
    const shown = dialog.kind === 'permission' && permissionChoicesOn(lines);
    return [{ type: 'dialog', dialog: shown ? permissionDialog(key, request, shown) : dialog }];
  }

  /** For what no event tells: a dialog that the person's own hook has answered, and any end where there is no status. */
  private endsShownOn(lines: Line[]): Happening[] {
    const { turn, dialogs = [], reported } = this.context.agent;
    const isSettled = (at: number) => this.context.clock.now() - at > SETTLED_MS;
    if (!showsInputBox(lines) || reported?.status === 'waiting') return [];
    const gone = dialogs.filter(({ at }) => isSettled(at));
    if (gone.length > 0) return gone.map(({ key }) => ({ type: 'dialog-closed', key }));
    return turn.outcome && !reported && showsFinishedTurn(lines) ? [{ type: 'turn-ended' }] : [];
  }
}

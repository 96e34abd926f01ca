import type { Ending, Report } from '../reports';
import type { CliError, Message, Part, Status } from './types';

/** One request to the model, with the tools that it called. */
interface Step {
  id: string;
  isSummary: boolean;
  /** The model has stopped, and called no tool. */
  isLast: boolean;
  hadDialog: boolean;
  texts: Map<string, string>;
}

interface Turn {
  id: string;
  hasPrompt: boolean;
  step?: Step;
  answer?: string;
  error?: CliError;
  followUp?: string;
}

interface Prompt {
  id: string;
  text: string;
}

const STARTS_WITHIN_MS = 30_000;
const RESULT_WITHIN_MS = 5000;
// Its own pauses between tries are shorter, so only the provider asks for such a wait.
const LIMIT_WAIT_MS = 60_000;

/** Makes turns of what one conversation does. OpenCode knows only runs, and one run may answer several prompts. */
export class Turns {
  private turn: Turn | undefined;
  private isBusy = false;
  /** Submitted during a run, and not yet given to the model. */
  private queued: Prompt[] = [];
  /** The subagents in the background whose results are still to come. */
  private readonly background = new Set<string>();
  private sentFollowUp: string | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly report: (report: Report) => void,
    private readonly sendPrompt: (text: string) => void,
  ) {}

  get isOpen(): boolean {
    return this.turn !== undefined;
  }

  takePrompt(prompt: Prompt): void {
    if (prompt.text === this.sentFollowUp) this.sentFollowUp = undefined;
    else if (this.isBusy) this.queued.push(prompt);
    else this.begin([prompt]);
  }

  /** For what OpenCode itself tells the model, such as a subagent's result. */
  takeNotice(text: string): void {
    const done = [...this.background].filter((subagent) => text.includes(subagent));
    for (const subagent of done) this.background.delete(subagent);
    if (done.length > 0 && !this.isBusy) this.expectRun();
  }

  takeStatus(status: Status): void {
    if (status.type === 'idle') return this.isBusy ? this.endRun() : undefined;
    this.isBusy = true;
    clearTimeout(this.timer);
    if (!this.turn) this.begin([]);
    if (status.type === 'retry' && status.next - Date.now() > LIMIT_WAIT_MS)
      this.report({ type: 'limited', message: status.message, until: status.next });
  }

  takeMessage(message: Message): void {
    if (!this.turn || message.role !== 'assistant') return;
    if (message.time.completed === undefined && message.id !== this.turn.step?.id) this.beginStep(message);
    const { turn } = this;
    if (message.id !== turn.step?.id) return;
    turn.step.isLast = ![undefined, 'tool-calls', 'unknown'].includes(message.finish);
    turn.error = message.error ?? turn.error;
  }

  takePart({ id, messageID, type, text, state }: Part): void {
    const { turn } = this;
    const subagent = state?.metadata?.background && state.metadata.sessionId;
    if (messageID !== turn?.step?.id) return;
    if (subagent && state.status === 'running') this.background.add(subagent);
    if (subagent && state.status === 'error') this.background.delete(subagent);
    if (type !== 'text' || !text || turn.step.isSummary) return;
    turn.answer = [...turn.step.texts.set(id, text).values()].join('\n\n');
  }

  takeError(error: CliError | undefined): void {
    if (this.turn) this.turn.error = error;
  }

  takeDialog(): void {
    if (this.turn?.step) this.turn.step.hadDialog = true;
  }

  /** One that was cancelled gives no result. */
  takeSubagentEnd(subagent: string): void {
    if (!this.background.has(subagent)) return;
    setTimeout(() => {
      const wasLast = this.background.delete(subagent) && this.background.size === 0;
      if (wasLast && !this.isBusy) this.end({ kind: 'interrupted' });
    }, RESULT_WITHIN_MS).unref();
  }

  /** Keeps the turn open when its run stops, and gives the model this text. */
  followUpWith(text: string | undefined): void {
    if (this.turn) this.turn.followUp = text;
  }

  /** For an interrupt while only subagents work, since the conversation then tells of nothing. */
  takeAbort(): void {
    if (!this.isBusy) this.end({ kind: 'interrupted' });
  }

  leave(): void {
    this.isBusy = false;
    this.queued = [];
    this.end({ kind: 'left' });
  }

  private begin(prompts: Prompt[]): void {
    const turn = (this.turn ??= { id: crypto.randomUUID(), hasPrompt: false });
    turn.hasPrompt ||= prompts.length > 0;
    this.report({ type: 'began', turn: turn.id, prompts: prompts.map(({ text }) => text) });
    if (!this.isBusy) this.expectRun();
  }

  private expectRun(): void {
    clearTimeout(this.timer);
    const error = { name: 'NotStarted', data: { message: 'OpenCode did not start on the prompt.' } };
    this.timer = setTimeout(() => this.end({ kind: 'failed', error: this.turn?.error ?? error }), STARTS_WITHIN_MS);
    this.timer.unref();
  }

  private beginStep({ id, parentID, summary }: Message): void {
    const taken = this.queued.splice(0, this.queued.findIndex((prompt) => prompt.id === parentID) + 1);
    const before = this.turn?.step;
    if (taken.length > 0) {
      if (before?.isLast && !before.isSummary && this.background.size === 0)
        this.end({ kind: 'answer', text: this.turn?.answer });
      this.begin(taken);
    }
    if (!this.turn) return;
    this.turn.step = { id, isSummary: summary === true, isLast: false, hadDialog: false, texts: new Map() };
    // It goes on by itself after some errors, such as a history that is too long.
    this.turn.error = undefined;
  }

  private endRun(): void {
    this.isBusy = false;
    const { turn } = this;
    if (!turn) return;
    const ending = endingOf(turn);
    if (turn.followUp !== undefined && ending.kind === 'denied') {
      this.sentFollowUp = turn.followUp;
      turn.followUp = undefined;
      this.expectRun();
      return this.sendPrompt(this.sentFollowUp);
    }
    const queued = this.queued.splice(0);
    if (ending.kind !== 'answer' || this.background.size === 0) this.end(ending);
    if (queued.length === 0) return;
    this.begin(queued);
    // Only a run that ended well is followed by another.
    if (ending.kind !== 'answer') this.end(ending);
  }

  private end(ending: Ending): void {
    const { turn } = this;
    if (!turn) return;
    clearTimeout(this.timer);
    this.turn = undefined;
    this.background.clear();
    this.report({ type: 'ended', turn: turn.id, ending, isWorking: this.isBusy });
  }
}

function endingOf({ error, step, answer, hasPrompt }: Turn): Ending {
  if (error) return error.name === 'MessageAbortedError' ? { kind: 'interrupted' } : { kind: 'failed', error };
  if (step?.isLast) return { kind: 'answer', text: answer };
  if (step?.hadDialog) return { kind: 'denied' };
  // With no prompt, it was a command of the person's. An interrupt between two tries leaves no error.
  return hasPrompt ? { kind: 'interrupted' } : { kind: 'answer', text: answer };
}

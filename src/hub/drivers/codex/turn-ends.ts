// How a turn ends, for the app server and the rollout alike.
import * as z from 'zod';
import type { Outcome } from '../../base/store/agent-state';
import type { Happening } from '../shared/events';
import { failure } from '../shared/failures';
import { planDialog } from './dialogs';

/** `info` is Codex's own name for the error, in either spelling, or an object with an HTTP status. */
export function failureOf(message: string, info: unknown, limitLiftsAt: number | undefined): Outcome {
  const name = JSON.stringify(info ?? '').replaceAll('_', '');
  if (/LimitExceeded|:429\b/i.test(name)) return failure(message, 'limit', limitLiftsAt);
  return failure(message, /unauthorized|:401\b/.test(name) ? 'login' : undefined);
}

const limitWindow = z
  .object({
    usedPercent: z.number().optional(),
    used_percent: z.number().optional(),
    resetsAt: z.number().nullish(),
    resets_at: z.number().nullish(),
  })
  .nullish();
const rateLimits = z.object({ primary: limitWindow, secondary: limitWindow });

/** When the last of the windows that are used up starts anew. */
export function limitLiftsAt(limits: unknown, now: number): number | undefined {
  const resets = Object.values(rateLimits.safeParse(limits).data ?? {})
    .filter((window) => (window?.usedPercent ?? window?.used_percent ?? 0) >= 100)
    .map((window) => (window?.resetsAt ?? window?.resets_at ?? 0) * 1000);
  const latest = Math.max(...resets);
  return latest > now ? latest : undefined;
}

interface Ending {
  turn: string;
  outcome: Outcome;
}

/**
 * Codex ends a turn while its subagents still run, and does not wake the model for their results.
 * So that end is held back until they are done, and their results are added to the answer.
 */
export class TurnEnds {
  private readonly running = new Map<string, string>();
  private held: Ending | undefined;
  private plan: { turn: string; text: string } | undefined;

  get isHolding(): boolean {
    return this.held !== undefined;
  }

  /** The ids of the threads that the turn waits for. */
  get subagents(): string[] {
    return [...this.running.keys()];
  }

  turnStarted(): Happening[] {
    const answered = this.plan && planDialog(this.plan.turn, '').key;
    const happenings = this.release();
    this.running.clear();
    this.plan = undefined;
    return answered ? [...happenings, { type: 'dialog-closed', key: answered }] : happenings;
  }

  planProposed(turn: string, text: string): void {
    this.plan = { turn, text };
  }

  subagentStarted(thread: string, name: string): void {
    this.running.set(thread, name);
  }

  subagentEnded(thread: string, outcome: Outcome): Happening[] {
    const name = this.running.get(thread);
    if (name === undefined) return [];
    this.running.delete(thread);
    if (this.held?.outcome.kind === 'answer') {
      const text = [this.held.outcome.text, reportOf(name, outcome)].filter(Boolean).join('\n\n');
      this.held.outcome = { kind: 'answer', text };
    }
    return this.running.size === 0 ? this.release() : [];
  }

  turnEnded(turn: string, outcome: Outcome): Happening[] {
    this.held = { turn, outcome };
    return outcome.kind === 'answer' && this.running.size > 0 ? [] : this.release();
  }

  private release(): Happening[] {
    if (!this.held) return [];
    const { turn, outcome } = this.held;
    this.held = undefined;
    if (outcome.kind !== 'answer' || this.plan?.turn !== turn) return [{ type: 'turn-ended', outcome, turn }];
    const text = [outcome.text, this.plan.text.trimEnd()].filter(Boolean).join('\n\n');
    return [
      { type: 'turn-ended', outcome: { kind: 'answer', text }, turn },
      { type: 'dialog', dialog: planDialog(turn, this.plan.text) },
    ];
  }
}

function reportOf(name: string, outcome: Outcome): string {
  if (outcome.kind === 'failed') return `The subagent ${name} failed: ${outcome.error}`;
  if (outcome.kind !== 'answer') return `The subagent ${name} was interrupted.`;
  return outcome.text ? `The subagent ${name} answered:\n\n${outcome.text}` : `The subagent ${name} has ended.`;
}

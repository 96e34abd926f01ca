import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Outcome } from '../../base/store/agent-state';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import { JsonLines, parseOrSkip } from '../shared/json-lines';
import { describeTool } from '../shared/tool-text';
import { questionDialog } from './dialogs';
import { knownRecords, outcomeIn, threadIdOf, type RolloutItem, type RolloutRecord } from './rollout-records';
import { limitLiftsAt, TurnEnds } from './turn-ends';

/** Follows one conversation's rollout, and those of the subagents that its turn waits for. */
export class Rollout {
  private readonly lines: JsonLines;
  private readonly ends = new TurnEnds();
  private readonly subagentLines = new Map<string, JsonLines>();
  private limits: unknown;
  private question: string | undefined;
  private wasDeclined = false;
  private lastAt = 0;
  private toldWorking = false;
  private hasHadPrompt = false;

  constructor(readonly file: string) {
    this.lines = new JsonLines(file);
  }

  /** False for a file that is missing, or in a format that we do not know. */
  get works(): boolean {
    return this.hasHadPrompt;
  }

  readNew(): AgentEvent[] {
    const own = knownRecords(this.lines.readNew()).flatMap((record) => this.stamp(this.read(record), record.at));
    return [...own, ...this.ends.subagents.flatMap((thread) => this.readSubagent(thread))];
  }

  /** Adds a status while a subagent runs, since the screen then looks idle. */
  private stamp(happenings: Happening[], at: number): AgentEvent[] {
    this.lastAt = Math.max(this.lastAt, at);
    const { isHolding } = this.ends;
    const status: Happening[] =
      isHolding === this.toldWorking ? [] : [{ type: 'status', status: isHolding ? 'working' : undefined }];
    this.toldWorking = isHolding;
    return stamped([...status, ...happenings], 'transcript', this.lastAt);
  }

  private read(record: RolloutRecord): Happening[] {
    switch (record.type) {
      case 'task_started':
        this.wasDeclined = false;
        this.subagentLines.clear();
        return [...this.ends.turnStarted(), { type: 'facts', mode: record.collaboration_mode_kind }];
      case 'item_completed':
        return this.readItem(record.item, record.turn_id);
      case 'task_complete':
      case 'turn_aborted': {
        const outcome = outcomeIn(record, limitLiftsAt(this.limits, record.at)) ?? { kind: 'interrupted' };
        const isDenied = outcome.kind === 'interrupted' && this.wasDeclined;
        return this.ends.turnEnded(record.turn_id, isDenied ? { kind: 'denied' } : outcome);
      }
      case 'token_count': {
        const { info, rate_limits } = record;
        this.limits = rate_limits ?? this.limits;
        if (!info) return [];
        return [
          {
            type: 'facts',
            context: { tokens: info.last_token_usage.total_tokens, window: info.model_context_window ?? null },
          },
        ];
      }
      case 'thread_settings_applied':
        return [
          { type: 'facts', model: record.thread_settings.model, mode: record.thread_settings.collaboration_mode?.mode },
        ];
      case 'function_call': {
        const dialog = questionDialog(record.call_id, parseOrSkip(record.arguments));
        this.question = dialog?.key;
        return dialog ? [{ type: 'dialog', dialog }] : [];
      }
      case 'function_call_output':
        return record.call_id === this.question ? [{ type: 'dialog-closed', key: record.call_id }] : [];
      case 'turn_context':
        return [{ type: 'facts', model: record.model }];
    }
  }

  private readItem(item: RolloutItem, turn: string): Happening[] {
    const tool = (name: string, command?: string): Happening[] => [
      { type: 'tool', activity: describeTool(name, { command }), turn },
      { type: 'tool-done', turn },
    ];
    switch (item.type) {
      case 'UserMessage':
        this.hasHadPrompt = true;
        return [{ type: 'prompt', text: item.content, turn }];
      case 'HookPrompt':
        return [{ type: 'continued', turn }];
      case 'Plan':
        this.ends.planProposed(turn, item.text);
        return [];
      case 'CommandExecution':
        this.wasDeclined = item.status === 'declined';
        // The person's own "!" command is no work of the agent's.
        return item.source === 'user_shell' ? [] : tool('Bash', item.command.at(-1));
      case 'FileChange':
        return tool('apply_patch', Object.keys(item.changes).join(' '));
      case 'McpToolCall':
        return tool(`mcp__${item.server}__${item.tool}`);
      case 'SubAgentActivity': {
        const thread = item.agent_thread_id;
        if (item.kind === 'started') this.ends.subagentStarted(thread, item.agent_path);
        if (item.kind === 'interrupted') return this.ends.subagentEnded(thread, { kind: 'interrupted' });
        if (item.kind !== 'completed') return [];
        return this.ends.subagentEnded(thread, this.endOf(thread)?.outcome ?? { kind: 'answer', text: undefined });
      }
    }
  }

  /** The conversation's own file does not tell of a subagent that fails. */
  private readSubagent(thread: string): AgentEvent[] {
    const end = this.endOf(thread);
    return end ? this.stamp(this.ends.subagentEnded(thread, end.outcome), end.at) : [];
  }

  private endOf(thread: string): { outcome: Outcome; at: number } | undefined {
    const lines = this.subagentLines.get(thread) ?? linesOfSubagent(this.file, thread);
    if (!lines) return undefined;
    this.subagentLines.set(thread, lines);
    // Its file may begin with a copy of earlier turns, so only its last turn counts.
    const last = knownRecords(lines.readNew()).findLast(
      (record) => record.type === 'task_started' || outcomeIn(record),
    );
    const outcome = last && outcomeIn(last);
    return last && outcome && { outcome, at: last.at };
  }
}

/** Rollouts are kept in a folder for each local day, and a thread's id starts with the time at which it began. */
function linesOfSubagent(parentFile: string, thread: string): JsonLines | undefined {
  const day = new Date(parseInt(thread.replace('-', '').slice(0, 12), 16));
  const names = [day.getFullYear(), day.getMonth() + 1, day.getDate()].map((part) => String(part).padStart(2, '0'));
  const folders = [path.dirname(parentFile), path.join(parentFile, '../../../..', ...names)].filter(existsSync);
  const files = folders.flatMap((folder) => readdirSync(folder).map((name) => path.join(folder, name)));
  const file = files.find((each) => threadIdOf(each) === thread);
  return file === undefined ? undefined : new JsonLines(file);
}

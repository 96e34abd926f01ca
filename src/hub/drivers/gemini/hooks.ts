import * as z from 'zod';
import type { Outcome } from '../../base/store/agent-state';
import type { Happening } from '../shared/events';
import { isoTime } from '../shared/token-use';
import { describeTool, spellOutTool } from '../shared/tool-text';
import type { Chat } from './chat';
import { PLAN_TOOL, QUESTION_TOOL, type Call } from './dialogs';

const text = z.string().optional().catch(undefined);

export const hookPayload = z.object({
  hook_event_name: z.string(),
  timestamp: isoTime,
  session_id: text,
  transcript_path: text,
  source: text,
  prompt: text,
  prompt_response: text,
  stop_hook_active: z.boolean().catch(false),
  tool_name: text,
  tool_input: z.record(z.string(), z.unknown()).catch({}),
  notification_type: text,
  details: z
    .object({ type: text, title: text, command: text, filePath: text, fileDiff: text, toolName: text })
    .optional()
    .catch(undefined),
});

export type HookPayload = z.infer<typeof hookPayload>;

/** What is known beside the hooks themselves. */
export interface Surroundings {
  /** Read up to now. Undefined if the chat file is not in use. */
  chat: Chat | undefined;
  mayRejectAnswers(): boolean;
}

const NO_RESPONSE = '[no response text]';
export const noResponse: Outcome = { kind: 'failed', error: 'The request failed, or the model gave no text.' };

/** Gemini CLI's hooks make sense only in sequence: a dialog names no call, and an objection looks like a prompt. */
export class Hooks {
  /** The calls about which it has asked the person, until they are done. */
  asked: Call[] = [];
  private running: Call[] = [];
  /** The last answer, while a hook of the person's may still reject it. */
  private answer: { at: number; outcome: Outcome; wholeText: string } | undefined;
  /** With no chat file, only the turn's end shows whether this was a new prompt or an objection. */
  private unclearPrompt: string | undefined;

  read(payload: HookPayload, ticket: string, surroundings: Surroundings): Happening[] {
    const { tool_name: name = '', tool_input: args } = payload;
    switch (payload.hook_event_name) {
      case 'SessionStart':
        this.forgetTurn();
        return [];
      case 'BeforeAgent':
        return this.readPrompt(payload, surroundings.chat);
      case 'BeforeTool':
        this.running.push({ id: ticket, name, args });
        return [{ type: 'tool', activity: describeTool(name, args) }];
      case 'Notification':
        if (payload.notification_type === 'ToolPermission') this.asked.push(this.callAskedAbout(payload, ticket));
        return [];
      case 'AfterTool': {
        const done = this.running.find((call) => call.name === name && isEqual(call.args, args));
        this.running = this.running.filter((call) => call !== done);
        this.asked = this.asked.filter(({ id }) => id !== done?.id);
        return [{ type: 'tool-done' }];
      }
      case 'AfterAgent':
        return this.readAnswer(payload, surroundings);
      default:
        return [];
    }
  }

  forgetTurn(): void {
    this.asked = [];
    this.running = [];
    this.answer = undefined;
    this.unclearPrompt = undefined;
  }

  private readPrompt({ prompt = '', timestamp }: HookPayload, chat: Chat | undefined): Happening[] {
    if (this.answer && (!chat || chat.wasBlockedBetween(this.answer.at, timestamp))) {
      this.unclearPrompt = chat ? undefined : prompt;
      return [{ type: 'continued' }];
    }
    this.forgetTurn();
    return [{ type: 'prompt', text: prompt }];
  }

  private readAnswer(payload: HookPayload, surroundings: Surroundings): Happening[] {
    const { prompt_response: wholeText = NO_RESPONSE, stop_hook_active: isRetry, timestamp: at } = payload;
    const { answer: before, unclearPrompt } = this;
    const missed: Happening[] =
      before && unclearPrompt !== undefined && !isRetry
        ? [
            { type: 'turn-ended', outcome: before.outcome },
            { type: 'prompt', text: unclearPrompt },
          ]
        : [];
    // The hook gives all that was said in the turn, with streamed parts twice.
    const rejected = isRetry && before ? `${before.wholeText}\n` : '';
    const text = wholeText.startsWith(rejected) ? wholeText.slice(rejected.length) : wholeText;
    const told: Outcome = text === NO_RESPONSE ? noResponse : { kind: 'answer', text };
    const outcome = surroundings.chat?.outcomeAt(at) ?? told;
    this.forgetTurn();
    // The cause of a failure may still be read from the screen.
    if (outcome === noResponse) return [...missed, { type: 'outcome', outcome }];
    if (outcome.kind !== 'answer' || !surroundings.mayRejectAnswers())
      return [...missed, { type: 'turn-ended', outcome }];
    this.answer = { at, outcome, wholeText };
    return [...missed, { type: 'outcome', outcome }];
  }

  private callAskedAbout({ details = {} }: HookPayload, ticket: string): Call {
    const { type, title = 'Tool', command, filePath, fileDiff, toolName } = details;
    const candidates = this.running.filter(({ id }) => !this.asked.some((call) => call.id === id));
    const call = candidates.findLast(({ name, args }) => {
      if (type === QUESTION_TOOL || type === PLAN_TOOL) return name === type;
      if (command !== undefined) return args.command === command;
      if (filePath !== undefined) return typeof args.file_path === 'string' && filePath.endsWith(args.file_path);
      return toolName === undefined ? candidates.length === 1 : name.endsWith(toolName);
    });
    const known = call ?? { id: ticket, name: title, args: { command } };
    if (fileDiff !== undefined) return { ...known, text: [title, filePath, fileDiff].join('\n\n') };
    if (call || command !== undefined) return known;
    return { ...known, text: [title, ...candidates.map(({ name, args }) => spellOutTool(name, args))].join('\n\n') };
  }
}

const isEqual = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

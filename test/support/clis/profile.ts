// All that the tests know of one agent CLI. A case that needs an optional field is left out for a CLI without it.
import type { Sandbox } from '../sandbox';
import type { Orders } from '../scripted-model';

export const ESCAPE = '\x1b';
export const ENTER = '\r';
export const CLEAR_LINE = '\x15';
export const SHIFT_TAB = '\x1b[Z';

/** How one start differs from the usual. Cases that follow each other with the same object share the start. */
export interface SetUp {
  /** Merged into the person's own settings, by `Profile.install`. */
  settings?: Record<string, unknown>;
  /** By path in the sandbox, such as "home/.config/x". */
  files?: Record<string, string>;
  env?: Record<string, string>;
  /** In place of `Profile.args`. */
  args?: string[];
  /** What the person does in the pane once it is idle. It gets the steps of `agent-steps.ts`. */
  afterStart?: (steps) => Promise<unknown>;
}

/** `rows` is undefined with no terminal attached. `off` is the source that is switched off. */
export interface Variant {
  rows?: number;
  off?: string | string[];
}

/** What a variant cannot do, each with the words in which the product must say so. */
export interface Limits {
  /** A long message cannot be delivered: the reason why it is held. */
  longMessage?: RegExp;
  /** A conversation's first message needs a large pane, always or only with no hooks: the reason. */
  firstMessage?: RegExp;
  firstMessageWithoutHooks?: RegExp;
  /** With this one of `ownSettings`, nothing can be delivered: the reason. */
  ownSettings?: Record<string, RegExp>;
  /** A dialog is known only from the screen. If a part is missing, it must have `is_cut`. */
  wholeDialog?: true;
  /** The refusals of `rz answer`. */
  answerPermission?: RegExp;
  answerQuestion?: RegExp;
  answerPlan?: RegExp;
  /** The sender's error, for a turn whose end has no known cause. */
  causeOfNoReply?: RegExp;
  /** The sender's error or the time-out's reason, for an agent with no hooks. */
  replyWithoutHooks?: RegExp;
  /** The same, for an agent that was started by hand. */
  replyByHand?: RegExp;
  /** These must be null in its row. */
  facts?: ('model' | 'mode' | 'context')[];
  /** No tokens are counted. */
  tokens?: true;
}

export interface Question {
  text: string;
  choices: string[];
  multiple: boolean;
}

export interface Profile {
  id: string;
  /** The way to Zellij on which it is tested. */
  route: 'cli' | 'pipe';
  /** Writes its config, so that it asks the scripted model and no first-run question. Gives its environment. */
  install(box: Sandbox, api: { url: string; key: string }, settings: SetUp['settings']): Record<string, string>;
  /** With these it asks before it runs a command. */
  args: string[];
  /** The arguments for one prompt with no interface. */
  headlessArgs(prompt: string): string[];
  /** The keys with which the person interrupts it, and what the screen says between two of them. */
  interrupt: { keys: string[]; between?: RegExp };
  /** A longer message is handed over as a file. */
  pasteLimit: number;
  /** The orders that read such a message with no dialog. */
  readLongMessage(message: { id: string; file: string }): Orders;
  /** The orders that run a command in the way that needs the least approval. */
  runUnasked(command: string): Orders;
  /** Its sandbox keeps `rz` from the hub, and nothing of `rz` is pre-approved. */
  sandboxBlocksRz?: true;
  /** The start of the choice that trusts a folder, and a check that no more than that folder was trusted. */
  trust?: { choice: string; check?: (box: Sandbox) => void };
  /** The person's own settings and keys, each of which must change nothing for us. */
  ownSettings: Record<string, SetUp>;
  /** Settings that switch off all hooks or plugins. */
  hooksOff?: SetUp;
  /** Settings with which it aborts a call of an MCP tool that is silent for 20 seconds. */
  abortsSilentTools?: SetUp;
  /** Settings under which it may not write a file unasked. */
  strictRules?: SetUp;
  /** Settings that run this command as a turn ends. It may print {"decision":"block","reason":TEXT}. */
  stopHook?: (command: string) => SetUp;
  /** Settings with which it starts at a notice, a text on that screen, and the start of the choice that goes on. */
  startNotice?: SetUp & { shows: RegExp; choice?: string };
  /** Commands that leave a screen open until the person closes it, and a text on each. */
  menus: Record<string, RegExp>;
  /** A prompt that is submitted during a turn becomes part of that turn, which then has one answer for both. */
  joinsTypedAhead?: true;
  /** Ctrl+Z suspends it. */
  suspends?: true;
  question?: { setUp?: SetUp; hasMultiple: boolean; orders(question: Question): Orders };
  /** `orders` has an entry for each request of the turn. `approve` matches a choice. */
  plan?: { setUp: SetUp; orders(plan: string, box: Sandbox): Orders[]; approve: RegExp };
  /** The orders that start a subagent and wait for it, or do not wait. */
  subagent?: (prompt: string) => Orders;
  backgroundSubagent?: (prompt: string) => Orders;
  /** The orders that leave a command running. */
  backgroundCommand?: (command: string) => Orders;
  /** It is launched in one mode, and `change` takes it to another. Each pattern matches a row's field afterwards. */
  modes?: { setUp: SetUp; change: (steps) => Promise<unknown>; mode: RegExp; model?: RegExp };
  /** How its API refuses a key, and reports a usage limit. */
  refusals: Record<'key' | 'limit', { status: number; error: object; headers?: Record<string, string> }>;
  /** The choice that gives up, where a usage limit opens a dialog. */
  giveUpAtLimit?: RegExp;
  limits(variant: Variant): Limits;
}

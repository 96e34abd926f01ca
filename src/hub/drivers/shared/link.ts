import type { Pane } from '../../../zellij/panes';
import type { Clock } from '../../base/clock';
import type { Answer, AskedDialog } from '../../base/store/agent-state';
import type { Agent } from '../../base/store/agents';
import type { PaneProcess } from '../../roster/processes';
import type { Line } from '../screen/lines';
import type { Typing } from './backend';
import type { AgentEvent, Happening } from './events';
import type { PluginChannel } from './plugin-channels';

/** A driver's hold on one launch of one agent: the sources that it reads, and what it can do without keys. */
export interface Link {
  /** What its files have told since the last call. It is called before each look, so it must be cheap. */
  poll?(): AgentEvent[];
  /** In place of the driver's, for hooks that make sense only in their order. */
  readHook?(payload: unknown, ticket: string): Happening[];
  /** What the screen tells that no better source does, such as the mode. */
  readScreen?(lines: Line[]): AgentEvent[];
  /** The names, from `Driver.sources`, of those that work now. Hooks are known to work by their events. */
  sourcesInUse(): string[];
  /** Undefined while the person's keys are the usual ones. Else typing is avoided, and done this way if it must be. */
  ownKeys?(): OwnKeys | undefined;
  /** Undefined while it has no way to prompt but the keyboard. */
  prompter?(): Prompter | undefined;
  /** Undefined while only the screen shows what the input box holds. */
  inputBox?(): InputBoxAccess | undefined;
  /** With an answer for each part. False, having done nothing, if it cannot: the choice is then made on the screen. */
  answer?(dialog: AskedDialog, answers: Answer[]): Promise<boolean>;
  /** False, having done nothing, if it cannot: the interrupt keys are then pressed. */
  interrupt?(): Promise<boolean>;
  /** For a CLI that shows its input box before it can take a prompt. */
  isLoading?(): boolean;
  close?(): void;
}

export type OwnKeys = Partial<Typing> & {
  /** Why no message can be typed at all, such as "no key submits a prompt". */
  obstacle?: string;
};

export interface Prompter {
  /** Set while the CLI refuses prompts on purpose: why, as the end of a sentence that starts with the agent's name. */
  refusal?: string;
  /** Gives the model a plain user message. `refused` means for certain that it did not. `key` is new for each call. */
  submit(text: string, key: string): Promise<Submitted>;
  /** The same for a slash command, such as "/clear". */
  runCommand?(line: string): Promise<Submitted>;
}

export type Submitted = 'taken' | 'refused' | 'unsure';

export interface InputBoxAccess {
  /** Undefined if it gave no answer. */
  read(): Promise<string | undefined>;
  clear(): Promise<void>;
}

export interface LinkContext {
  /** It changes as its events are counted. */
  agent: Agent;
  /** For this agent's launch files. */
  folder: string;
  clock: Clock;
  /** For events that come by themselves, as over a socket. */
  emit(events: AgentEvent[]): void;
  /** Whether the person has switched off this one of `Driver.sources`. */
  isOff(source: string): boolean;
  /** The CLI's process and those below it, outermost first. Empty until it runs, and on a system with no /proc. */
  processes(): PaneProcess[];
  /** For a plugin of ours inside the CLI. */
  plugin: PluginChannel;
  pane: PaneAccess;
  logError(attempt: string, error: unknown): void;
}

/** For a driver that has to answer by keys. */
export interface PaneAccess {
  look(): Promise<{ lines: Line[]; screen: string; pane: Pane | undefined }>;
  press(keys: string): Promise<void>;
  paste(text: string): Promise<void>;
}

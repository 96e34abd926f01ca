// The part of Claude Code's interface for mods that ours uses.

interface State {
  status: string;
}

interface Submission {
  /** Why the prompt did not enter. */
  drop?: string;
}

export interface Engine {
  clock: { after(ms: number, act: () => unknown): unknown; sleep(ms: number): Promise<void> };
  command: { run(line: { command: string; args: string }): Promise<unknown> };
  fs: { write(file: string, text: string): Promise<void>; rename(from: string, to: string): Promise<void> };
  http: { fetch(url: string, request: object): Promise<{ text: string }> };
  prompt: {
    submit(prompt: { text: string; asUser: true }): Promise<Submission>;
    read(): Promise<{ text: string }>;
    fill(box: { text: string }): Promise<unknown>;
  };
  session: { info(): Promise<{ state?: State }>; usage(): Promise<{ rateLimits: unknown[] }> };
  state: { get(which: { plugin: 'engine'; key: 'mode' }): Promise<{ value?: string }> };
  turn: { abort(which: { turnId: string }): Promise<void> };
}

export interface Events {
  'session.start': object;
  'session.state': State;
  'session.stop': object;
  'session.measure': { context: object };
  'state.set': { value: string };
  /** `turnId` is that of the running turn, for a prompt that is typed ahead. */
  'prompt.submit': { turnId?: string };
  /** `agentId` is set for a subagent's turn. */
  'turn.start': { turnId: string; text: string; agentId?: string };
  'turn.complete': { reason: string; answer: string; agentId?: string };
  'classic.Stop': { prompt_id?: string };
  'classic.StopFailure': object;
  'classic.Interrupt': object;
}

type Handler<Event> = ($: Engine, event: Event, next: (event: Event) => Promise<Submission>) => Promise<Submission>;

export interface On {
  <Name extends keyof Events>(name: Name, handler: Handler<Events[Name]>): void;
  <Name extends keyof Events>(name: Name, only: object, handler: Handler<Events[Name]>): void;
}

import * as z from 'zod';
import type { Clock } from '../../base/clock';
import type { InputBoxAccess, Prompter, Submitted } from '../shared/link';
import type { PluginChannel } from '../shared/plugin-channels';
import type { Payload } from './hooks';

// It answers only after the person's own hooks have seen the prompt.
const SUBMIT_WITHIN_MS = 30_000;
const STOPPED = 'was stopped with Esc, and takes no prompt from outside until one is typed in its terminal';

const resultSchema = z.object({
  error: z.string().optional(),
  refusal: z.string().optional(),
  text: z.string().optional(),
  /** Set where there was no turn to abort. */
  subagents: z.number().optional(),
});

/** The hub's end of our mod. */
export class ModLink implements InputBoxAccess {
  /** Its events reach us, which its socket alone does not prove. */
  isHeard = false;
  private refused: { reason: string; at: number } | undefined;

  constructor(
    private readonly channel: PluginChannel,
    private readonly clock: Clock,
  ) {}

  get isConnected(): boolean {
    return this.channel.isConnected;
  }

  hear({ mod_event, status, rz_at = 0 }: Payload): void {
    if (mod_event === undefined) return;
    this.isHeard = true;
    if (mod_event === 'stop') this.refused = { reason: STOPPED, at: rz_at };
    const hasHadInput = mod_event === 'state' && status !== 'idle';
    if (hasHadInput && rz_at > (this.refused?.at ?? 0)) this.refused = undefined;
  }

  prompter(): Prompter {
    return {
      refusal: this.refused?.reason,
      submit: (text) => this.submit('submit', { text }),
      runCommand: (line) => {
        const [, command, args] = /^\/(\S*)\s*([^]*)/.exec(line.trim()) ?? [];
        return this.submit('command', { command, args });
      },
    };
  }

  async read(): Promise<string | undefined> {
    return (await this.request('read'))?.text;
  }

  async clear(): Promise<void> {
    await this.request('clear');
  }

  async abort(): Promise<'aborted' | 'only-subagents' | 'failed'> {
    const result = await this.request('abort');
    if (!result || result.error !== undefined || result.subagents === 0) return 'failed';
    return result.subagents === undefined ? 'aborted' : 'only-subagents';
  }

  private async submit(type: string, fields: object): Promise<Submitted> {
    const answer = await this.channel.request(type, fields, SUBMIT_WITHIN_MS);
    if (answer === 'not-sent') return 'refused';
    const result = answer === 'no-answer' ? undefined : resultSchema.safeParse(answer.value).data;
    if (!result || result.error !== undefined) return 'unsure';
    if (result.refusal === undefined) return 'taken';
    const reason = /was stopped/.test(result.refusal) ? STOPPED : `refused it: ${result.refusal}`;
    this.refused = { reason, at: this.clock.now() };
    return 'refused';
  }

  private async request(type: string) {
    const answer = await this.channel.request(type);
    return typeof answer === 'string' ? undefined : resultSchema.safeParse(answer.value).data;
  }
}

import { open, readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import type { Log } from '../../base/log';
import type { Agent } from '../../base/store/agents';
import type { TokenUse } from '../../base/store/history';
import type { Store } from '../../base/store/store';
import type { Backends } from '../../drivers/registry';
import type { TranscriptFormat } from '../../drivers/shared/token-use';

/** Copies token counts from the agent CLIs' transcripts into the store, which outlasts them. */
export class TokenCounter {
  /** For each agent's file, where its first line that may be unread starts. */
  private readonly readTo = new Map<string, { offset: number; size: number }>();

  constructor(
    private readonly log: Log,
    private readonly store: Store,
    private readonly backends: Backends,
  ) {}

  /** Never fails: a count that cannot be read stays unknown. */
  async catchUp(agent: Agent): Promise<void> {
    const [main, format] = [agent.transcript, this.backends.of(agent).driver?.transcript];
    if (main === undefined || !format) return;
    const folder = format.subagentsOf?.(main);
    const subagents = folder === undefined ? [] : await readdir(folder).catch(() => []);
    const files = subagents.filter((name) => name.endsWith('.jsonl')).map((name) => path.join(folder ?? '', name));
    try {
      for (const file of [main, ...files]) await this.read(agent, file, format);
    } catch (error) {
      this.log.error(`count the tokens of ${agent.name}`, error);
    }
  }

  private async read(agent: Agent, file: string, format: TranscriptFormat): Promise<void> {
    const stats = await stat(file).catch(() => undefined);
    const known = this.readTo.get(agent.id + file);
    if (!stats?.isFile() || stats.size === known?.size || stats.size === 0) return;
    let offset = known && known.size < stats.size ? known.offset : 0;
    let next = offset;
    const uses: TokenUse[] = [];
    for await (const line of (await open(file)).readLines({ start: offset, end: stats.size - 1 })) {
      // The last line is read again next time, since it may be half written.
      [offset, next] = [next, next + Buffer.byteLength(line) + 1];
      const use = line.includes(format.hint) ? format.record.safeParse(parseOrSkip(line)).data : undefined;
      if (use && use.input + use.output > 0) uses.push(use);
    }
    if (uses.length > 0) this.store.history.addTokens(agent.id, format.keysArePerFile ? file : '', uses);
    this.readTo.set(agent.id + file, { offset, size: stats.size });
  }
}

function parseOrSkip(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

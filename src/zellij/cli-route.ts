import { existsSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEADLINE_MS, saysNoSession, type CommandLine } from './command-line';
import type { PaneAddress } from './panes';
import type { PaneInput, Route, WriteOutcome } from './route';

// The shell claims the receipt, makes the call and records how it went. It outlives a hub that is killed meanwhile,
// so the next hub finds out from the receipt, and a second shell for the same receipt does nothing.
const WRITE_ONCE = 'r=$1; shift; set -C; true >"$r" || exit 0; "$@" >/dev/null 2>>"$r"; echo "exit $?" >>"$r"';

const MAX_TRIES = 3;

export class CliRoute implements Route {
  private readonly underWay = new Map<string, { isForgotten: boolean }>();

  constructor(
    private readonly zellij: CommandLine,
    private readonly receipts: string,
  ) {}

  readScreen(address: PaneAddress): Promise<string> {
    return this.zellij.dumpScreen(address, '--ansi');
  }

  glance(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  async write(key: string, address: PaneAddress, input: PaneInput): Promise<WriteOutcome> {
    const write = { isForgotten: false };
    this.underWay.set(key, write);
    try {
      return await this.writeUntilTaken(key, address, input);
    } finally {
      this.underWay.delete(key);
      if (write.isForgotten) this.forget(key);
    }
  }

  scrollsOnWrite(): boolean {
    return true;
  }

  hasBegun(key: string): boolean {
    return existsSync(this.receiptFor(key));
  }

  /** A hook can confirm a write before its call is back. With its receipt gone, it would be made again. */
  forget(key: string): void {
    const write = this.underWay.get(key);
    if (write) write.isForgotten = true;
    else rmSync(this.receiptFor(key), { force: true });
  }

  private async writeUntilTaken(key: string, address: PaneAddress, input: PaneInput): Promise<WriteOutcome> {
    // A write that an earlier hub began is not made now: the pane may have changed since it was checked.
    const isRepeat = this.hasBegun(key);
    for (let tries = 1; ; tries++) {
      const outcome = await this.writeOnce(key, address, input);
      if (outcome !== 'not-written') return outcome;
      rmSync(this.receiptFor(key), { force: true });
      if (isRepeat || tries === MAX_TRIES || !this.zellij.hasSocket(address.session)) return outcome;
    }
  }

  private async writeOnce(key: string, { session, pane }: PaneAddress, input: PaneInput): Promise<WriteOutcome> {
    const receipt = this.receiptFor(key);
    if (existsSync(receipt)) return awaitOutcome(receipt);

    const action =
      'paste' in input
        ? ['paste', `--pane-id=${pane}`, '--', input.paste]
        : ['write', `--pane-id=${pane}`, ...Array.from(Buffer.from(input.keys), String)];
    const call = this.zellij.actionCall(session, action);
    const { exitCode } = await this.zellij.shells.run(WRITE_ONCE, [receipt, ...call], DEADLINE_MS);
    if (!existsSync(receipt)) return 'not-written';
    return exitCode === undefined ? 'unsure' : awaitOutcome(receipt);
  }

  private receiptFor(key: string): string {
    return path.join(this.receipts, key);
  }
}

async function awaitOutcome(receipt: string): Promise<WriteOutcome> {
  for (const giveUpAt = Date.now() + DEADLINE_MS; Date.now() < giveUpAt && existsSync(receipt); await sleep(20)) {
    const text = readFileSync(receipt, 'utf8');
    const exitCode = /exit (\d+)\n$/.exec(text)?.[1];
    if (exitCode === undefined) continue;
    if (saysNoSession(text)) return 'not-written';
    return exitCode === '0' ? 'written' : 'unsure';
  }
  return 'unsure';
}

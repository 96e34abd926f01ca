import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { newId } from '../../protocol/names';
import type { PaneAddress, PaneGlance } from '../panes';
import type { PaneInput, Route, WriteOutcome } from '../route';
import type { Bridge } from './bridge';
import { clearLeftovers, withTicket } from './tickets';

// Escaping can make it three times as long, and the plugin takes 256 KB.
const MAX_TEXT_BYTES = 80_000;

/** Goes through the bridge where a session has one, and else through `fallback`. Both keep the same receipts. */
export class PipeRoute implements Route {
  constructor(
    private readonly bridge: Bridge,
    private readonly fallback: Route,
    private readonly receipts: string,
  ) {
    clearLeftovers(receipts);
  }

  async readScreen(address: PaneAddress): Promise<string> {
    const link = this.bridge.linkTo(address.session);
    if (!link) return this.fallback.readScreen(address);
    const file = path.join(this.receipts, `${newId()}.screen`);
    try {
      await link.request('screen', address.pane, file);
      return `${readFileSync(file, 'utf8')}\n`;
    } catch {
      return await this.fallback.readScreen(address);
    } finally {
      rmSync(file, { force: true });
    }
  }

  async glance({ session, pane }: PaneAddress): Promise<PaneGlance | undefined> {
    const reply = this.bridge.linkTo(session)?.request('pane', pane);
    const [state, title = '', cursorRow, foreground] = (await reply?.catch(() => undefined)) ?? [];
    if (state !== 'running' && state !== 'exited' && state !== 'suspended') return undefined;
    return {
      state,
      title: title.trim(),
      cursorRow: cursorRow ? Number(cursorRow) : undefined,
      foreground: foreground || undefined,
    };
  }

  async write(key: string, address: PaneAddress, input: PaneInput): Promise<WriteOutcome> {
    const link = this.bridge.linkTo(address.session);
    const [verb, text] = 'paste' in input ? ['paste', input.paste] : ['keys', input.keys];
    if (!link || this.hasBegun(key) || Buffer.byteLength(text) > MAX_TEXT_BYTES)
      return this.fallback.write(key, address, input);

    const request = () => link.request(verb, address.pane, key, text).catch(() => undefined);
    if (!(await withTicket(this.receipts, key, request))) {
      link.close('the plugin did not make a write');
      // Time has passed, so the caller looks at the pane again before it tries the other route.
      return 'not-written';
    }
    // With a receipt, this only reads how the write went. A hook may have settled the message, and cleared it, already.
    return this.hasBegun(key) ? this.fallback.write(key, address, input) : 'written';
  }

  scrollsOnWrite(session: string): boolean {
    return this.bridge.linkTo(session) === undefined;
  }

  hasBegun(key: string): boolean {
    return this.fallback.hasBegun(key);
  }

  forget(key: string): void {
    this.fallback.forget(key);
  }
}

import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { findInputBox } from '../../drivers/screen/input-box';
import { toLines, withoutLinks } from '../../drivers/screen/lines';
import { RzError } from '../../../protocol/errors';
import type { Row } from '../../../protocol/model';
import type { Request } from '../../../protocol/operations';
import type { PaneAddress } from '../../../zellij/panes';
import type { Core } from '../../base/core';
import { Wakeup } from '../../base/wakeup';
import type { Observer } from '../../state/observer';
import type { Rows } from '../../state/rows';
import type { Agent } from '../../base/store/agents';
import type { StoredMessage } from '../../base/store/message-record';
import { agentParty, type Party } from '../../base/store/party';

// Zellij reports no changes of a hidden pane, so a watched screen is read again and again.
const READ_SCREEN_EVERY_MS = 200;

/** Calls that return when something has changed. */
export class Waiting {
  readonly changes = new Wakeup();

  constructor(
    private readonly core: Core,
    private readonly observer: Observer,
    private readonly rows: Rows,
  ) {}

  async forStatus(agent: Agent, { until, timeout_seconds }: Request<'agent.wait'>, gone: AbortSignal): Promise<Row> {
    const [party, wanted] = [agentParty(agent.id), until.join(' or ')];
    const { occupant } = await this.observer.look(party);
    const mayEnd = until.some((status) => ['exited', 'stopped', 'unknown'].includes(status));
    const check = () => {
      if (agent.life === 'closed') throw new RzError('unknown-target', `${agent.name} was closed.`);
      const row = this.rows.ofAgent(agent);
      const hasMoreToDo = row.status === 'idle' && this.core.store.messages.firstInQueue(party) !== undefined;
      if (until.some((status) => status === row.status) && !hasMoreToDo) return row;
      const hasEnded = row.status === 'exited' || row.status === 'stopped';
      if (hasEnded) throw new RzError('refused', `${agent.name} will not be ${wanted}: its status is ${row.status}.`);
      // A wrapper may yet turn out to hold an agent CLI, so only a wait with no end is refused.
      if (row.status === 'unknown' && occupant.holds !== 'cli' && !mayEnd && timeout_seconds === undefined) {
        const advice = 'wait with --until exited, for a signal, or with a --timeout';
        throw new RzError('refused', `${agent.name} is a program that reports no status: ${advice}.`);
      }
      return undefined;
    };
    const row = await this.changes.until(check, timeout_seconds, gone);
    if (row) return row;
    const { status, held_reason } = this.rows.ofAgent(agent);
    const why = `Its status is ${status}. ${held_reason ?? ''}`.trim();
    throw new RzError('timeout', `${agent.name} was not ${wanted} within ${timeout_seconds} s. ${why}`);
  }

  async forMessages(
    afterSeq: number,
    sessionId: string,
    party: Party | undefined,
    gone: AbortSignal,
  ): Promise<StoredMessage[]> {
    const check = () => {
      const messages = this.core.store.messages.after(afterSeq, sessionId, party);
      return messages.length > 0 ? messages : undefined;
    };
    return (await this.changes.until(check, undefined, gone)) ?? [];
  }

  async forScreen(
    addressOf: () => PaneAddress,
    party: Party,
    { seen, styled, output_only, wait_seconds }: Request<'pane.screen'>,
    gone: AbortSignal,
  ) {
    const giveUpAt = Date.now() + wait_seconds * 1000;
    if (seen !== undefined) await sleep(READ_SCREEN_EVERY_MS);
    for (; ; await sleep(READ_SCREEN_EVERY_MS)) {
      const screen = await this.core.zellij.require().route.readScreen(addressOf());
      const [plain, occupant] = [toLines(screen), this.observer.last(party)?.occupant];
      const end = output_only && occupant?.holds === 'cli' ? findInputBox(plain, occupant.rules.input)?.top : undefined;
      const lines = (styled ? withoutLinks(screen).split('\n') : plain.map(({ text }) => text)).slice(0, end);
      const digest = createHash('sha256').update(lines.join('\n')).digest('hex').slice(0, 16);
      if (digest !== seen || gone.aborted || Date.now() >= giveUpAt) return { lines, digest };
    }
  }
}

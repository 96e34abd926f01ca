import { createHash } from 'node:crypto';
import { RzError } from '../../../protocol/errors';
import type { Row } from '../../../protocol/model';
import type { Request } from '../../../protocol/operations';
import type { PaneAddress } from '../../../zellij/panes';
import type { Clock } from '../../base/clock';
import type { Agent } from '../../base/store/agents';
import type { StoredMessage } from '../../base/store/message-record';
import { agentParty, type Party } from '../../base/store/party';
import type { Store } from '../../base/store/store';
import { Wakeup } from '../../base/wakeup';
import type { ZellijAccess } from '../../base/zellij-access';
import { findInputBox } from '../../drivers/screen/input-box';
import { toLines, withoutLinks } from '../../drivers/screen/lines';
import type { Observer } from '../../state/observer';
import type { Rows } from '../../state/rows';
import type { Obstacles, TellObstacle } from './obstacles';

// Zellij reports no changes of a hidden pane, so a watched screen is read again and again.
const READ_SCREEN_EVERY_MS = 200;

/** Calls that return when something has changed. */
export class Waiting {
  readonly changes: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly observer: Observer,
    private readonly rows: Rows,
    private readonly obstacles: Obstacles,
  ) {
    this.changes = new Wakeup(clock);
  }

  async forStatus(
    agent: Agent,
    { until, timeout_seconds }: Request<'agent.wait'>,
    gone: AbortSignal,
    tell: TellObstacle,
  ): Promise<Row> {
    const [party, wanted] = [agentParty(agent.id), until.join(' or ')];
    const { occupant } = await this.observer.look(party);
    const mayEnd = until.some((status) => ['exited', 'stopped', 'unknown'].includes(status));
    const check = () => {
      if (agent.life === 'closed') throw new RzError('unknown-target', `${agent.name} was closed.`);
      const row = this.rows.ofAgent(agent);
      const hasMoreToDo = row.status === 'idle' && this.store.messages.firstInQueue(party) !== undefined;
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
    const row = await this.obstacles.telling(
      () => this.obstacles.of(agent),
      tell,
      this.changes.until(check, timeout_seconds, gone),
    );
    if (row) return row;
    const { status, held_reason } = this.rows.ofAgent(agent);
    const why = `Its status is ${status}. ${this.obstacles.of(agent) ?? held_reason ?? ''}`.trim();
    throw new RzError('timeout', `${agent.name} was not ${wanted} within ${timeout_seconds} s. ${why}`);
  }

  async forMessages(
    afterSeq: number,
    sessionId: string,
    party: Party | undefined,
    gone: AbortSignal,
  ): Promise<StoredMessage[]> {
    const check = () => {
      const messages = this.store.messages.after(afterSeq, sessionId, party);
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
    const giveUpAt = this.clock.now() + wait_seconds * 1000;
    if (seen !== undefined) await this.clock.sleep(READ_SCREEN_EVERY_MS);
    for (; ; await this.clock.sleep(READ_SCREEN_EVERY_MS)) {
      const screen = await this.zellij.require().route.readScreen(addressOf());
      const [plain, occupant] = [toLines(screen), this.observer.last(party)?.occupant];
      const end = output_only && occupant?.holds === 'cli' ? findInputBox(plain, occupant.rules.input)?.top : undefined;
      const lines = (styled ? withoutLinks(screen).split('\n') : plain.map(({ text }) => text)).slice(0, end);
      const digest = createHash('sha256').update(lines.join('\n')).digest('hex').slice(0, 16);
      if (digest !== seen || gone.aborted || this.clock.now() >= giveUpAt) return { lines, digest };
    }
  }
}

import { RzError } from '../../protocol/errors';
import { newId } from '../../protocol/names';
import type { Caller } from '../../protocol/operations';
import { isWaiting, whyNotSent } from '../../wording/verdicts';
import type { Store } from '../base/store/store';
import type { Target } from '../roster/directory';
import type { Observer } from '../state/observer';
import type { Outbox } from './outbox';

/** A ping would cost an agent CLI a model turn, so a fresh look answers for it. Any other program answers for itself. */
export class Pinger {
  constructor(
    private readonly store: Store,
    private readonly observer: Observer,
    private readonly outbox: Outbox,
  ) {}

  async ping(target: Target, seconds: number, caller: Caller, gone: AbortSignal): Promise<void> {
    const { name, party, agent, session } = target;
    const { occupant } = await this.observer.look(party);
    if (!agent) this.observer.forget(party);
    if (occupant.holds === 'cli') return;
    if (occupant.holds === 'nothing')
      throw new RzError(
        'refused',
        `No pong from ${name}: it ${occupant.why === 'exited' ? 'has exited' : 'is stopped'}.`,
      );

    const id = newId();
    const ping = { id, session: session.id, target: agent?.id ?? name, kind: 'ping', text: '' } as const;
    const verdict = await this.outbox.send({ ...ping, raw: false, now: false, wait_seconds: seconds }, caller, gone);
    if (verdict.reply) return;
    // Nobody will be there for a late pong.
    if (isWaiting(verdict) && this.store.messages.get(id)?.step === 'waiting') this.outbox.cancel(id);
    const failure = whyNotSent(verdict);
    if (failure !== undefined) throw new RzError('refused', failure);
    throw new RzError('timeout', `No pong from ${name} in ${seconds} s. ${verdict.reason ?? ''}`.trim());
  }
}

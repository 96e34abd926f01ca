import { RzError } from '../../../protocol/errors';
import { paneName } from '../../../protocol/names';
import type { Caller, Output, Request } from '../../../protocol/operations';
import { whyNotSent } from '../../../wording/verdicts';
import type { ZellijAccess } from '../../base/zellij-access';
import type { Outbox } from '../../delivery/outbox';
import type { Observer } from '../../state/observer';
import type { FoundPane } from './pane-finder';

// Each byte is one argument of the zellij command.
const MAX_KEY_BYTES = 16_000;

/** Types keys into a pane on purpose. Not into an agent CLI, where they could answer a dialog or join a draft. */
export class Typist {
  constructor(
    private readonly zellij: ZellijAccess,
    private readonly observer: Observer,
    private readonly outbox: Outbox,
  ) {}

  async type(
    { target, address }: FoundPane,
    { chars, enter }: Request<'zellij.write_to_pane'>,
    caller: Caller,
    gone: AbortSignal,
  ): Promise<Output<'zellij.write_to_pane'>> {
    const pane_id = paneName(address.pane);
    const { occupant } = await this.observer.look(target.party);
    if (!target.agent) this.observer.forget(target.party);
    if (occupant.holds === 'nothing')
      throw new RzError('refused', `The program in ${target.name} has ended, and Enter would run it again.`);
    if (occupant.holds === 'unclear')
      throw new RzError('zellij-failed', `Zellij did not say what is running in ${target.name}: try again.`);

    if (occupant.holds === 'cli') {
      if (!enter || chars.trim() === '')
        throw new RzError(
          'refused',
          `${target.name} is an agent CLI, which takes whole messages only: give text, and enter.`,
        );
      const message = {
        session: target.session.id,
        target: pane_id,
        text: chars,
        kind: 'chat',
        raw: true,
        now: false,
      } as const;
      const verdict = await this.outbox.send(message, caller, gone);
      const failure = whyNotSent(verdict);
      if (failure !== undefined) throw new RzError('refused', failure);
      return { pane_id, ...verdict };
    }

    if (Buffer.byteLength(chars) > MAX_KEY_BYTES)
      throw new RzError('limit', `At most ${MAX_KEY_BYTES} bytes can be typed at once: put the text in a file.`);
    for (const keys of [chars, enter ? '\r' : '']) if (keys !== '') await this.zellij.require().type(address, keys);
    return { pane_id, state: 'delivered' };
  }
}

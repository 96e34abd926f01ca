import { once } from 'node:events';
import { neutraliseControls } from '../../../common/text';
import { RzError } from '../../../protocol/errors';
import { paneName } from '../../../protocol/names';
import type { Caller } from '../../../protocol/operations';
import { isWaiting, whyNotSent } from '../../../wording/verdicts';
import type { Clock } from '../../base/clock';
import type { ZellijAccess } from '../../base/zellij-access';
import { draftIn } from '../../delivery/box-text';
import { whyNotReady } from '../../delivery/gate';
import type { Outbox } from '../../delivery/outbox';
import type { Observer } from '../../state/observer';
import type { FoundPane } from '../layout/pane-finder';

const PROMPT_WITHIN_MS = 3000;

interface Insertion {
  command: string;
  exec: boolean;
}

/** Puts a bookmark's command into a pane. Only `exec` presses Enter. */
export class Inserter {
  constructor(
    private readonly clock: Clock,
    private readonly zellij: ZellijAccess,
    private readonly observer: Observer,
    private readonly outbox: Outbox,
  ) {}

  /** Resolves with the reason, if it has to wait. */
  async insert(
    found: FoundPane,
    { command, exec }: Insertion,
    caller: Caller,
    gone: AbortSignal,
  ): Promise<string | undefined> {
    const { target, address } = found;
    const seen = await this.look(found);
    if (seen.occupant.holds === 'nothing') throw new RzError('refused', `The program in ${target.name} has ended.`);
    if (seen.occupant.holds === 'unclear')
      throw new RzError('zellij-failed', `Zellij did not say what is running in ${target.name}: try again.`);

    if (exec) {
      const message = {
        session: target.session.id,
        target: paneName(address.pane),
        text: command,
        kind: 'chat',
      } as const;
      const verdict = await this.outbox.send({ ...message, raw: true, now: false }, caller, gone);
      const failure = whyNotSent(verdict);
      if (failure !== undefined) throw new RzError('refused', failure);
      return isWaiting(verdict) ? verdict.reason : undefined;
    }
    if (seen.occupant.holds === 'cli') {
      const reason = whyNotReady(target.name, seen) ?? (draftIn(seen) ? `${target.name} has unsent text.` : undefined);
      if (reason !== undefined) throw new RzError('refused', `Nothing was inserted. ${reason.replace(/:.*/, '.')}`);
    }
    await this.zellij.require().paste(address, neutraliseControls(command));
    return undefined;
  }

  /** While `rz` itself runs in the pane, the text would come before the prompt, and not as a paste. */
  insertAfterCaller(found: FoundPane, insertion: Insertion, caller: Caller, gone: AbortSignal): void {
    const insert = async () => {
      await once(gone, 'abort');
      const giveUpAt = this.clock.now() + PROMPT_WITHIN_MS;
      while ((await this.look(found)).occupant.holds !== 'shell') {
        if (this.clock.now() > giveUpAt) throw new RzError('timeout', 'The pane did not come back to its prompt.');
        await this.clock.sleep(30);
      }
      await this.insert(found, insertion, caller, new AbortController().signal);
    };
    insert().catch((error: Error) =>
      this.outbox.reportFailure(found.session.id, found.target, `The bookmark was not inserted. ${error.message}`),
    );
  }

  private async look({ target }: FoundPane) {
    const seen = await this.observer.look(target.party);
    if (!target.agent) this.observer.forget(target.party);
    return seen;
  }
}

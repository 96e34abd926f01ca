import type { Paths } from '../../common/paths';
import { messageOf } from '../../protocol/errors';
import { newId, paneName } from '../../protocol/names';
import type { Caller, Output, Request } from '../../protocol/operations';
import { agentIdInCommand } from '../base/agent-files';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { LiveSession, Roster } from '../roster/roster';
import { takesNoMessages } from '../roster/shells-and-editors';
import type { Observer } from '../state/observer';
import type { Addressing } from './addressing';
import { checkText, type Outbox } from './outbox';

type Outcome = Output<'message.broadcast'>[number];

/** Sends one text to all the other agents at once, as a message of its own for each. */
export class Broadcaster {
  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly addressing: Addressing,
    private readonly roster: Roster,
    private readonly observer: Observer,
    private readonly outbox: Outbox,
  ) {}

  async send(
    live: LiveSession,
    request: Request<'message.broadcast'>,
    caller: Caller,
    gone: AbortSignal,
  ): Promise<Outcome[]> {
    checkText(request.text);
    const session = live.id;
    const { agents, messages } = this.store;
    // An agent may have been started by hand, or have left its pane to something else.
    const [self] = await Promise.all([
      this.addressing.sender(undefined, session, caller),
      this.roster.refreshPanes(live),
    ]);
    const sender = request.from === undefined ? self : await this.addressing.sender(request.from, session, caller);
    const others = agents.inSession(session).filter((agent) => agent !== sender.agent && agent !== self.agent);
    const broadcastId = request.id ?? newId();
    const sendTo = async (agent: Agent): Promise<Omit<Outcome, 'to' | 'pane_id'>> => {
      // The same when the request is repeated, so that no agent gets it twice.
      const id = `${broadcastId}-${agent.id.slice(0, 6)}`;
      const reason = messages.get(id) ? undefined : await this.whySkipped(agent);
      if (reason !== undefined) return { id: null, state: 'skipped', reason };
      return this.outbox.send({ ...request, id, session, target: agent.id, kind: 'chat' }, caller, gone, sender);
    };
    return Promise.all(
      others.map(async (agent) => ({
        to: agent.name,
        pane_id: agent.pane ? paneName(agent.pane.id) : null,
        ...(await sendTo(agent).catch((error: unknown) => ({
          id: null,
          state: 'failed' as const,
          reason: messageOf(error),
        }))),
      })),
    );
  }

  private async whySkipped(agent: Agent): Promise<string | undefined> {
    if (agent.life !== 'running') return `${agent.name} is stopped.`;
    // While our script is in the foreground, what we started is, so its screen is left for its queue to read.
    const isOurs = !agent.adopted && !takesNoMessages(agent.command);
    const pane = isOurs ? this.roster.placeOf(agentParty(agent.id))?.pane : undefined;
    if (pane?.state === 'running' && agentIdInCommand(this.paths, pane.foreground)) return undefined;
    const { occupant } = await this.observer.look(agentParty(agent.id));
    if (occupant.holds === 'nothing')
      return `${agent.name} ${occupant.why === 'exited' ? 'has exited' : 'is stopped'}.`;
    // Zellij may not say what is in the foreground, and then what was started decides.
    if (occupant.holds === 'unclear' && takesNoMessages(agent.command)) return `${agent.name} is a shell or an editor.`;
    const isUnfit = occupant.holds === 'shell' || (occupant.holds === 'program' && occupant.isGuest);
    return isUnfit ? `${agent.name} is a shell or an editor.` : undefined;
  }
}

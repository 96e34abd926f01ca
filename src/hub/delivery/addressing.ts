import { RzError } from '../../protocol/errors';
import { limits } from '../../protocol/limits';
import { ASSISTANT, HUB, PERSON } from '../../protocol/names';
import type { Caller } from '../../protocol/operations';
import { agentIdOf } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { Backends } from '../drivers/registry';
import { contactOf, person, type Contact, type Directory, type TargetRequest } from '../roster/directory';

type Recipient = Contact & { sessionId: string };

/** Works out who a message is from and who it is for. */
export class Addressing {
  constructor(
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly directory: Directory,
  ) {}

  /** `--from` names who should get the reply. For an agent CLI it is only a label, so that it lends nobody's rights. */
  async sender(from: string | undefined, session: string, caller: Caller): Promise<Contact> {
    const self = await this.directory.identify(caller);
    if (from === undefined) return caller.kind === 'tool' && !self.agent ? { ...self, name: ASSISTANT } : self;
    if (from.trim() === '' || from.length > limits.nameLength || /\p{Cc}/u.test(from)) {
      throw new RzError('usage', `The sender's name must be one line of 1 to ${limits.nameLength} characters.`);
    }
    if ((from === PERSON || from === HUB) && !this.directory.mayBePerson(self))
      throw new RzError('refused', `An agent cannot write as "${from}": leave out --from.`);
    if (self.agent && this.backends.includes(self.agent)) return { ...self, name: from };
    const named = await this.directory.target({ session, target: from }, caller).catch(() => self);
    return { ...named, name: from };
  }

  async recipient(request: TargetRequest & { ref?: string }, caller: Caller): Promise<Recipient> {
    const { messages, agents } = this.store;
    // A reply goes to whoever sent the original, even if its name or pane number now means someone else.
    const original = messages.get(request.ref);
    if (original?.sender_name === request.target && original.sender !== 'hub') {
      const agentId = agentIdOf(original.sender);
      const agent = agents.get(agentId);
      if (agent) return { ...contactOf(agent), sessionId: agent.session_id };
      if (agentId === undefined)
        return { party: original.sender, name: original.sender_name, sessionId: original.session_id };
      throw new RzError(
        'unknown-target',
        `${original.sender_name}, who sent that message, has been closed: there is nobody to reply to.`,
      );
    }
    // An answer to the hub's own words is kept for the person.
    if (request.target === PERSON || request.target === HUB)
      return { ...person, sessionId: this.directory.session(request.session, caller).id };
    const { session, ...contact } = await this.directory.target(request, caller);
    return { ...contact, sessionId: session.id };
  }
}

import { existsSync, rmSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import type { Paths } from '../../common/paths';
import { errnoOf } from '../../protocol/errors';
import { agentFiles, replaceFile } from '../base/agent-files';
import type { Agent } from '../base/store/agents';
import type { StoredMessage } from '../base/store/message-record';
import { agentIdOf, agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { Backends } from '../drivers/registry';
import { keystrokesFor } from './keystrokes';
import type { Outcomes } from './outcomes';

// Claude Code cuts a hook's context short at 10,000 characters.
const MAX_BYTES = 9000;

/** Gives a message to a working agent through its after-tool hook, with no keystrokes. */
export class Handover {
  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly outcomes: Outcomes,
  ) {}

  isPossible(agent: Agent): boolean {
    return agent.hooked && agent.turn.phase !== 'idle' && this.backends.of(agent).driver?.handoverEvent !== undefined;
  }

  /** The message must already be stored at the step `handover`. */
  offer(agent: Agent, message: StoredMessage): void {
    const { typing, driver } = this.backends.of(agent);
    const { text, file } = keystrokesFor(
      { ...message, form: 'envelope' },
      { ...typing, max_paste_bytes: MAX_BYTES },
      this.paths,
    );
    if (file) replaceFile(file.path, file.text);
    const output = { hookSpecificOutput: { hookEventName: driver?.handoverEvent, additionalContext: text } };
    replaceFile(this.fileOf(message), JSON.stringify(output));
  }

  /** Confirms what a hook has taken. Once the turn is over, the rest joins the queue. */
  review(agent: Agent): void {
    for (const message of this.store.messages.pendingFor(agentParty(agent.id), 'handover')) {
      if (agent.turn.phase === 'idle' || agent.life !== 'running') this.withdraw(message);
      else this.confirmIfTaken(message);
    }
  }

  /** Takes the message back into the queue, unless the hook was quicker. */
  withdraw(message: StoredMessage): void {
    try {
      unlinkSync(this.fileOf(message));
    } catch (error) {
      if (errnoOf(error) !== 'ENOENT') throw error;
    }
    if (!this.confirmIfTaken(message))
      this.store.messages.update(message.id, { state: 'queued', reason: null, step: 'waiting' });
  }

  private confirmIfTaken(message: StoredMessage): boolean {
    const taken = `${this.fileOf(message)}.taken`;
    if (!existsSync(taken)) return false;
    this.outcomes.settle(message.id, 'delivered');
    rmSync(taken, { force: true });
    return true;
  }

  // Padded, so that the hook takes them in the order they were sent.
  private fileOf({ seq, recipient }: StoredMessage): string {
    return path.join(
      agentFiles(this.paths, agentIdOf(recipient) ?? '').handover,
      `${String(seq).padStart(12, '0')}.json`,
    );
  }
}

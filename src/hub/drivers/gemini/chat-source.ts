import type { AgentEvent } from '../shared/events';
import { JsonLines } from '../shared/json-lines';
import { Chat } from './chat';

/** Follows the agent's current chat file. */
export class ChatSource {
  private lines: JsonLines | undefined;
  private current = new Chat();
  private untold: AgentEvent[] = [];

  get file(): string | undefined {
    return this.lines?.file;
  }

  /** Undefined until the file has shown a record that we know, which a later release may never write. */
  get chat(): Chat | undefined {
    return this.current.lastAt > 0 ? this.current : undefined;
  }

  /** Reads what is new. With another file, it first reads the old one to its end. */
  follow(file = this.file): void {
    if (this.lines) this.untold = this.untold.concat(this.current.take(this.lines.readNew()));
    if (file === undefined || file === this.file) return;
    this.lines = new JsonLines(file);
    this.current = new Chat();
    this.follow();
  }

  takeEvents(): AgentEvent[] {
    return this.untold.splice(0);
  }
}

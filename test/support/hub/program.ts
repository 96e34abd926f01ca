import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { unwrap } from '../recording';

let eventCount = 0;

/** What runs in a pane that is in memory. This one keeps each line that it is given, and shows it. */
export class Program {
  /** One entry for each Enter. */
  submitted = [];
  printed = ['ready'];
  typed = '';
  hasEnded = false;

  /** `id` is its agent's, if the hub started it. */
  constructor(hub, pane, { id, args = [] } = {}) {
    Object.assign(this, { hub, pane, id, args, cwd: pane.cwd });
  }

  /** Runs once the pane is there. */
  start() {}

  envelopes = () => this.submitted.map(unwrap);

  /** What it was told, without any envelope. */
  texts = () => this.submitted.map(textIn);

  lines() {
    return [...this.printed, this.typed];
  }

  take({ paste, keys = '' }) {
    this.typed += paste ?? '';
    for (const key of keys) {
      if (key === '\r') this.enter();
      else this.typed += key;
    }
  }

  enter() {
    this.submitted.push(this.typed);
    this.print(this.typed);
    this.typed = '';
  }

  /** As the person would, in its pane. */
  type(keys) {
    this.take({ keys });
  }

  print(text) {
    this.printed.push(...text.split('\n'));
  }

  exit(status = 0) {
    if (this.hasEnded) return;
    this.leaveEvent({ rz_script: 'exited' });
    Object.assign(this.pane, { state: 'exited', exitStatus: status, foreground: undefined });
    this.hasEnded = true;
  }

  /** Runs an rz command as this agent, in its folder. A program that has ended does nothing more. */
  rz(...args) {
    if (this.hasEnded) return new Promise(() => {});
    return this.hub.rz(...args, { ...this.hub.as(this), cwd: this.cwd });
  }

  /** Calls an operation as this agent. */
  ask(operation, input) {
    return this.hub.ask(operation, input, { ...this.hub.as(this), cwd: this.cwd });
  }

  write(file, text) {
    if (!this.hasEnded) this.hub.write(path.resolve(this.cwd, file), text);
  }

  read(file) {
    return readFileSync(path.resolve(this.cwd, file), 'utf8');
  }

  /** The names in its folder, as ls shows them. */
  files() {
    return readdirSync(this.cwd).filter((name) => !name.startsWith('.'));
  }

  /** As a hook does. On a full disk the event is lost, which is the worst that can happen to it. */
  leaveEvent(payload, at = this.hub.clock.now()) {
    if (this.id === undefined || this.hasEnded) return;
    const name = String(++eventCount).padStart(10, '0');
    const draft = path.join(this.hub.paths.hookSpool, `.${name}`);
    try {
      writeFileSync(draft, JSON.stringify(payload));
    } catch (error) {
      if (error.code === 'ENOSPC') return;
      throw error;
    }
    renameSync(draft, path.join(this.hub.paths.hookSpool, `${this.id}.${name}.${at}`));
  }
}

export function textIn(line) {
  if (!line.startsWith('@@RZ:')) return line;
  const { body } = unwrap(line).kind;
  return body?.text ?? body?.message;
}

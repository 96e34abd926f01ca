import { Keyboard } from '../../../src/demo/keyboard';
import { stamped } from '../../../src/hub/drivers/shared/events';
import { newId } from '../../../src/protocol/names';
import { Program, textIn } from './program';
import { RULE } from './scripted-backend';

const INLINE_PASTE_LENGTH = 400;

export const usualTraits = {
  /** The sources through which it tells of its turns. */
  hooks: true,
  transcript: false,
  /** Its driver can prompt it, and answer its dialogs, without keys. */
  channel: false,
  /** As in `Prompter` and `Link`. */
  refusal: undefined,
  ownKeys: undefined,
  /** Is given the agent, and the text of each prompt. With none, a turn goes on until the test ends it. */
  onPrompt: undefined,
};

/** For `onPrompt`. A prompt that starts with "work" is left open. */
export function echo(agent, text) {
  if (!text?.startsWith('work')) agent.answer(`I got ${text}`);
}

/** An agent CLI in memory: an input box, turns and dialogs, which go as the test says. */
export class ScriptedAgent extends Program {
  /** How each entry of `submitted` came: by "keys" or by "channel". */
  routes = [];
  /** What its driver finds by polling. */
  records = [];
  /** The answers to each dialog that was closed: undefined for Escape. */
  decisions = [];
  /** If set, it is shown in place of the usual screen. */
  screen = undefined;
  draft = [];
  isWorking = false;
  dialog = undefined;
  keyboard = new Keyboard();

  start() {
    this.traits = { ...usualTraits, ...this.hub.traits };
    this.tell({ type: 'conversation', id: undefined });
  }

  /** Leaves events as a hook does, so they wait for a hub that is down. */
  emit(happenings, at = this.hub.clock.now()) {
    this.leaveEvent({ happenings }, at);
  }

  /** Adds events to its transcript, or with the source "status-file", to that. */
  record(happenings, source = 'transcript', at = this.hub.clock.now()) {
    this.records.push(...stamped(happenings, source, at));
  }

  /** Through each source that its traits give it. */
  tell(...happenings) {
    if (this.traits.hooks) this.emit(happenings);
    if (this.traits.transcript) this.record(happenings);
  }

  answer(text) {
    this.endTurn({ kind: 'answer', text });
  }

  endTurn(outcome) {
    this.isWorking = false;
    this.print(outcome.text ?? outcome.kind);
    this.tell({ type: 'turn-ended', outcome });
  }

  /** Resolves with the answers, one for each part. Keys can answer only a dialog of one part. */
  showDialog(part = {}, { kind = 'permission', moreParts = [] } = {}) {
    const parts = [{ text: 'Run the tests?', choices: ['Yes', 'No'], ...part }, ...moreParts];
    const { promise, resolve } = Promise.withResolvers();
    this.dialog = { key: newId(), ...parts[0], selected: 0, resolve };
    if (this.traits.hooks) this.emit([{ type: 'dialog', dialog: { key: this.dialog.key, kind, parts } }]);
    return promise;
  }

  decide(answers) {
    if (!this.dialog) return false;
    const { key, resolve } = this.dialog;
    this.dialog = undefined;
    this.decisions.push(answers);
    if (this.traits.hooks) this.emit([{ type: 'dialog-closed', key }]);
    resolve(answers);
    return true;
  }

  takeFromChannel(text) {
    if (this.traits.refusal !== undefined || this.hasEnded) return 'refused';
    this.takePrompt(text, 'channel');
    return 'taken';
  }

  resize(rows) {
    this.pane.box.rows = rows;
  }

  /** What its input box shows. */
  box = () => this.draft.map(({ text, isCollapsed }) => (isCollapsed ? `[${text.length} characters]` : text)).join('');

  lines() {
    if (this.screen !== undefined) return this.screen.split('\n');
    if (!this.dialog) return [...this.printed, RULE, `say> ${this.box()}`, RULE, this.isWorking ? 'busy' : 'at rest'];
    const { text, choices, selected } = this.dialog;
    const rows = choices.map((choice, index) => `${index === selected ? '>' : ' '} ${index + 1}. ${choice}`);
    return [...this.printed, RULE, ...text.split('\n'), ...rows, 'Choose one'];
  }

  take({ paste, keys }) {
    for (const key of paste === undefined ? this.keyboard.read(keys) : [{ type: 'paste', text: paste }]) {
      if (key.type === 'quit') this.exit();
      else if (this.dialog) this.pressInDialog(key);
      else this.pressInBox(key);
    }
  }

  pressInDialog({ type, text }) {
    const { dialog } = this;
    if (type === 'up') dialog.selected = Math.max(dialog.selected - 1, 0);
    else if (type === 'down') dialog.selected = Math.min(dialog.selected + 1, dialog.choices.length - 1);
    else if (type === 'enter') this.decide([{ choices: [dialog.selected] }]);
    else if (type === 'text' && dialog.choices[text - 1]) this.decide([{ choices: [text - 1] }]);
    else if (type === 'escape' && this.decide(undefined)) this.endTurn({ kind: 'interrupted' });
  }

  pressInBox({ type, text }) {
    const isLong = type === 'paste' && (text.length > INLINE_PASTE_LENGTH || text.includes('\n'));
    if (type === 'paste' || type === 'text') this.draft.push({ text, isCollapsed: isLong });
    else if (type === 'backspace') this.draft.pop();
    else if (type === 'clear') this.draft = [];
    else if (type === 'escape' && this.isWorking) this.endTurn({ kind: 'interrupted' });
    else if (type === 'enter' && this.draft.length > 0) this.submitDraft();
  }

  submitDraft() {
    const parts = this.draft.splice(0).map(({ text }) => text);
    this.takePrompt(parts.join('').trim(), 'keys');
  }

  takePrompt(prompt, route) {
    this.submitted.push(prompt);
    this.routes.push(route);
    this.print(`heard: ${textIn(prompt)}`);
    if (/^\/\w+$/.test(prompt)) return;
    this.isWorking = true;
    this.tell({ type: 'conversation', id: `conversation-of-${this.id}` }, { type: 'prompt', text: prompt });
    if (this.traits.onPrompt) this.hub.runScript(() => this.traits.onPrompt(this, textIn(prompt)));
  }
}

import path from 'node:path';
import type { Paths } from '../../common/paths';
import { neutraliseControls } from '../../common/text';
import type { Envelope, EnvelopeKind } from '../../protocol/envelope';
import { chat, textOf, toShellSafeWire, toWire } from '../../protocol/wire';
import type { StoredMessage } from '../base/store/message-record';
import { agentIdOf } from '../base/store/party';
import type { Typing } from '../drivers/shared/backend';

export interface Keystrokes {
  text: string;
  /** To be written first: the text only points to it. */
  file?: { path: string; text: string };
  /** It starts no turn. */
  isCommand?: boolean;
}

type Folders = Pick<Paths, 'longMessages'>;

/** What to paste into an agent CLI. The same message always gives the same text, so it can be recognised later. */
export function keystrokesFor(message: StoredMessage, typing: Typing, folders: Folders): Keystrokes {
  const whole: Keystrokes =
    message.form === 'envelope' ? { text: toWire(envelopeOf(message)) } : asPrompt(message, typing);
  // The closing space keeps a final "@word", "$word" or backslash from opening a picker or swallowing Enter.
  // An envelope with no space in it is such a word. A command gets none, or OpenCode takes it for a prompt.
  if (Buffer.byteLength(whole.text) <= typing.max_paste_bytes)
    return whole.isCommand ? whole : { text: `${whole.text} ` };
  const { file, pointer } = viaFile(message, folders);
  return { file, text: `${message.form === 'envelope' ? toWire(envelopeOf(message, chat(pointer))) : pointer} ` };
}

/** What to paste into any other program. Undefined for raw text that is too long, which no pointer can stand for. */
export function keystrokesForProgram(
  message: StoredMessage,
  maxBytes: number,
  folders: Folders,
): Keystrokes | undefined {
  const text = message.form === 'raw' ? neutraliseControls(textOf(message.kind)) : toShellSafeWire(envelopeOf(message));
  if (Buffer.byteLength(text) <= maxBytes) return { text };
  if (message.form === 'raw') return undefined;
  const { file, pointer } = viaFile(message, folders);
  return { file, text: toShellSafeWire(envelopeOf(message, chat(pointer))) };
}

export const slashCommandIn = (text: string): string | undefined => /^\/([\w:-]+)(?: .*)?$/.exec(text)?.[1];

/** Only letters, digits and ASCII survive a CLI's wrapping, trimming and drawing unchanged. */
export const essenceOf = (text: string): string => text.normalize('NFKD').replace(/[^\p{L}\p{N}!-~]/gu, '');

/** Shorter than this, a text counts as part of a prompt only as whole words. */
const DISTINCTIVE_LETTERS = 20;

/** Whether a prompt is what we typed, or holds it among words that the person has added. */
export function matchOf(prompt: string, typed: string): 'same' | 'within' | undefined {
  const told = essenceOf(prompt);
  const ours = essenceOf(typed);
  if (ours === '') return prompt.trim() === typed.trim() ? 'same' : undefined;
  if (told === ours) return 'same';
  if (ours.length >= DISTINCTIVE_LETTERS)
    // A CLI may cut a long prompt short.
    return told.includes(ours.slice(0, 2000)) ? (told.length <= ours.length ? 'same' : 'within') : undefined;
  const words = (text: string) => ` ${text.split(/\s+/).map(essenceOf).filter(Boolean).join(' ')} `;
  return words(prompt).includes(words(typed)) ? 'within' : undefined;
}

function envelopeOf(
  { id, sender_name, ref, kind: ownKind, ts }: StoredMessage,
  kind: EnvelopeKind = ownKind,
): Envelope {
  return { id, from: sender_name, ref: ref ?? undefined, kind, ts };
}

function asPrompt({ kind, form, sender }: StoredMessage, typing: Typing): Keystrokes {
  const text = showInvisibles(neutraliseControls(textOf(kind)))
    .replace(/^\s*\n/, '')
    .trimEnd();
  const isFromPerson = agentIdOf(sender) === undefined && sender !== 'hub';
  const command = slashCommandIn(text);
  if (isFromPerson && command !== undefined && (form === 'raw' || typing.commands.includes(command))) {
    return { text, isCommand: true };
  }
  const inert = text.replace(/^\s*(?=[!/]|(?:exit|quit|:w?q!?)$)/, '$&\\');
  return { text: typing.attaches_mentions && !isFromPerson ? inert.replace(/(?<![\w\\])@(?=\S)/g, '\\@') : inert };
}

// Claude Code removes these and then refuses the first Enter. Joiners inside emoji and scripts that need them may stay.
function showInvisibles(text: string): string {
  const invisible = /(?<![^\0-\x7f])[\u200c\u200d]|(?![\u200c\u200d])\p{Cf}/gu;
  return text.replace(
    invisible,
    (character) => `<U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}>`,
  );
}

function viaFile({ id, kind, recipient }: StoredMessage, { longMessages }: Folders) {
  const file = { path: path.join(longMessages, agentIdOf(recipient) ?? 'panes', `${id}.md`), text: textOf(kind) };
  // Gemini CLI's file tool cannot leave the project, but it may run rz.
  const pointer = `This message is too long to paste. Read all of it in ${file.path} and treat that text as the message. "rz show ${id}" prints it too.`;
  return { file, pointer };
}

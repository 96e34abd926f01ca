import { statSync } from 'node:fs';
import path from 'node:path';
import { processesWith, type PaneProcess } from '../../roster/processes';
import { JsonLines } from '../shared/json-lines';
import { Chat } from './chat';
import { homeFolderIn, namesIn, readIfPossible } from './own-settings';

/** What shows that a chat file is this agent's, and not that of another Gemini CLI in the same folder. */
export interface Signs {
  current: Chat | undefined;
  screen: string;
  typedMessageId: string | undefined;
  /** Whether another Gemini CLI runs in the folder that had started by then. */
  hadRivalAt(at: number): boolean;
  processStartedAt: number;
  now: number;
}

// A one-off `gemini -p` may have come and gone, so a later file counts as new only while its maker must still be running.
const JUST_MADE_MS = 2500;
const TELLING_LETTERS = { least: 12, most: 60 };

/** `chats` are those that were written to since the process started. */
export function ownChatAmong(chats: Chat[], signs: Signs): Chat | undefined {
  const { current, typedMessageId, processStartedAt } = signs;
  // While it works, another file can only be that of a Gemini CLI which it runs as a tool.
  if (current?.isInTurn) return undefined;
  const others = chats.filter(({ id }) => id !== undefined && id !== current?.id);
  const prompted = others.filter(
    ({ prompt }) => prompt && prompt.at > Math.max(processStartedAt, current?.lastAt ?? 0),
  );
  const gotOurMessage = prompted.find(({ prompt }) => typedMessageId && prompt?.text.includes(typedMessageId));
  const shown = prompted.filter(({ prompt }) => isOnScreen(prompt?.text ?? '', signs.screen));
  const made = others
    .filter(({ startedAt = 0 }) => startedAt >= Math.max(processStartedAt, current?.lastAt ?? 0))
    .toSorted((a, b) => (a.startedAt ?? 0) - (b.startedAt ?? 0))
    .find(({ startedAt = 0 }) => !current || signs.now - startedAt < JUST_MADE_MS);
  const madeAlone = made && !signs.hadRivalAt(made.startedAt ?? 0) ? made : undefined;
  return gotOurMessage ?? madeAlone ?? (shown.length === 1 ? shown[0] : undefined);
}

function isOnScreen(prompt: string, screen: string): boolean {
  const letters = (text: string) => text.replace(/[^\p{L}\p{N}>]/gu, '');
  const start = letters(prompt).slice(0, TELLING_LETTERS.most);
  return start.length >= TELLING_LETTERS.least && letters(screen).includes(`>${start}`);
}

/** Finds the chat file where no hook names it. Gemini CLI does not keep the file open, and the file names no process. */
export class ChatFinder {
  private readonly seen = new Map<string, { lines: JsonLines; chat: Chat }>();
  private folder: string | undefined;

  constructor(private readonly cli: PaneProcess) {}

  /** As of the last search, whether any chat file of the folder was written to since the process started. */
  get hasSeenAny(): boolean {
    return this.seen.size > 0;
  }

  find(signs: Omit<Signs, 'hadRivalAt' | 'processStartedAt'>): string | undefined {
    this.readFolder();
    const chats = [...this.seen.values()].map(({ chat }) => chat);
    const hadRivalAt = (at: number) => this.rivals().some(({ startedAt }) => startedAt <= at);
    const own = ownChatAmong(chats, { ...signs, hadRivalAt, processStartedAt: this.cli.startedAt });
    return [...this.seen].find(([, { chat }]) => chat === own)?.[0];
  }

  private readFolder(): void {
    this.folder ??= this.chatsFolder();
    const { folder } = this;
    if (folder === undefined) return;
    for (const name of namesIn(folder).filter((each) => /^session-.*\.jsonl$/.test(each))) {
      const file = path.join(folder, name);
      if ((statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < this.cli.startedAt) continue;
      const entry = this.seen.get(file) ?? { lines: new JsonLines(file), chat: new Chat() };
      this.seen.set(file, entry);
      entry.chat.take(entry.lines.readNew());
    }
  }

  private chatsFolder(): string | undefined {
    const projects = path.join(homeFolderIn(this.cli.env), 'tmp');
    const isOwn = (name: string) => readIfPossible(path.join(projects, name, '.project_root'))?.trim() === this.cli.cwd;
    const project = namesIn(projects).find(isOwn);
    return project && path.join(projects, project, 'chats');
  }

  /** It does its work in a child process, which has this variable. So do the commands that the child runs. */
  private rivals(): PaneProcess[] {
    const { pid: own, cwd } = this.cli;
    return processesWith('GEMINI_CLI_NO_RELAUNCH', 'true').filter(
      (other) => other.cwd === cwd && other.pid !== own && other.parent !== own && isGemini(other),
    );
  }
}

export const isGemini = ({ argv }: PaneProcess): boolean =>
  argv.slice(0, 4).some((word) => /(?:^|\/)gemini(?:\.[cm]?js)?$/.test(word)) && !/(?:^|\/)\w*sh$/.test(argv[0] ?? '');

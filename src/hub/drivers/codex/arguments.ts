export interface Option {
  /** Its long name. */
  name: string;
  value: string | undefined;
  /** As it was written. */
  words: string[];
}

const LONG_NAMES: Record<string, string> = {
  '-a': '--ask-for-approval',
  '-c': '--config',
  '-C': '--cd',
  '-h': '--help',
  '-i': '--image',
  '-m': '--model',
  '-p': '--profile',
  '-s': '--sandbox',
  '-V': '--version',
};
const INTERACTIVE_COMMANDS = ['agents', 'fork', 'resume'];
const HEADLESS_COMMANDS = [
  ...'app-server apply archive completion debug delete doctor e exec exec-server features help login logout'.split(' '),
  ...'mcp mcp-server migrate-nfs-db migrate-rollouts plugin queue remote-control review sandbox'.split(' '),
  ...['unarchive', 'update'],
];

/** An option that we do not know is taken to have a value, unless it is named as Codex names its switches. */
const isSwitch = (name: string): boolean =>
  /^--(?:all|approve-for-me|cloud|dangerously-.*|help|include-.*|last|no-.*|oss|search|strict-config|version|worktree|yolo)$/.test(
    name,
  );

export function parseArguments(args: string[]): { options: Option[]; command: string | undefined } {
  const options: Option[] = [];
  let firstWord: string | undefined;
  for (let index = 0; index < args.length && args[index] !== '--'; index++) {
    const word = args[index] ?? '';
    const [, written, attached] = /^(--[\w-]+)(?:=(.*))?$/s.exec(word) ?? /^(-[a-zA-Z])(?:=?(.+))?$/s.exec(word) ?? [];
    if (written === undefined) {
      firstWord ??= word;
      continue;
    }
    const name = LONG_NAMES[written] ?? written;
    const next = args[index + 1];
    const mayTakeNext = !isSwitch(name) && !next?.startsWith('-');
    if (attached === undefined && next !== undefined && mayTakeNext) {
      options.push({ name, value: next, words: [word, next] });
      index++;
    } else options.push({ name, value: attached, words: [word] });
  }
  const command = [...INTERACTIVE_COMMANDS, ...HEADLESS_COMMANDS].find((name) => name === firstWord);
  return { options, command };
}

export const valuesOf = (options: Option[], wanted: string): string[] =>
  options.flatMap(({ name, value }) => (name === wanted && value !== undefined ? [value] : []));

export function isHeadless(args: string[]): boolean {
  const { options, command = '' } = parseArguments(args);
  return HEADLESS_COMMANDS.includes(command) || options.some(({ name }) => name === '--help' || name === '--version');
}

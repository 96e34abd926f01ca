import { Argument, type Command, type Option } from 'commander';
import type { Row } from '../protocol/model';
import { agentStatuses } from '../protocol/statuses';
import { exitCodes, type Cli } from './cli';

const HUB_WITHIN_MS = 1500;

// Each asks rz, so that agents' names complete too, and a script that was saved never goes out of date.
const scripts = {
  bash: `_rz() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do COMPREPLY+=("$(printf %q "$word")"); done < <(rz __complete -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _rz rz`,
  zsh: `#compdef rz
_rz() {
  compadd -- \${(f)"$(rz __complete -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"} || _files
}
if [ "$funcstack[1]" = _rz ]; then _rz; else compdef _rz rz; fi`,
  fish: `function __rz_complete
    set -l before (commandline -opc)
    set -l current (commandline -ct)
    set -e before[1]
    rz __complete -- $before "$current" 2>/dev/null; or __fish_complete_path "$current"
end
complete -c rz -e
complete -c rz -f -a '(__rz_complete)'`,
};

export function addCompletionCommands(cli: Cli): void {
  cli.program
    .command('completions')
    .description("Print a shell's script for completing rz")
    .addArgument(new Argument('<shell>').choices(Object.keys(scripts)))
    .action((shell: keyof typeof scripts) => void process.stdout.write(`${scripts[shell]}\n`));

  cli.program.command('__complete [words...]', { hidden: true }).action(async (words: string[]) => {
    const typed = (words.at(-1) ?? '').replace(/^["']|\\(.)/g, '$1');
    const candidates = (await candidatesAfter(cli, words.slice(0, -1), typed)).filter((word) => word.startsWith(typed));
    cli.print(candidates, [...new Set(candidates)].join('\n'));
    if (candidates.length === 0) cli.exitCode = exitCodes.failed;
  });
}

async function candidatesAfter(cli: Cli, words: string[], typed: string): Promise<string[]> {
  let [command, position]: [Command, number] = [cli.program, 0];
  let awaitingValue: Option | undefined;
  let session: string | undefined;
  for (const word of words) {
    if (awaitingValue) {
      if (awaitingValue.long === '--session') session = word;
      awaitingValue = undefined;
    } else if (word.startsWith('-')) {
      awaitingValue = command.options.find(({ long, short, required }) => required && [long, short].includes(word));
    } else if (command.commands.length > 0) {
      const next = command.commands.find((other) => other.name() === word);
      if (!next) return [];
      command = next;
    } else position++;
  }

  if (awaitingValue?.long === '--until') return [...agentStatuses];
  if (awaitingValue?.long === '--role') return (await cli.hub.call('role.list', {})).roles.map(({ name }) => name);
  if (awaitingValue) return awaitingValue.long === '--session' ? (await rows(cli)).map((row) => row.session) : [];
  const help = command.createHelp();
  if (typed.startsWith('-')) return help.visibleOptions(command).flatMap(({ long }) => long ?? []);
  if (command.commands.length > 0) return help.visibleCommands(command).map((other) => other.name());

  const argument = command.registeredArguments[position];
  if (['restore', 'forget'].includes(command.name())) {
    const all = await cli.hub.call('worktree.list', {});
    return all.flatMap(({ name, state }) => (state === 'removed' ? name : []));
  }
  if (argument?.name() === 'agent' || argument?.name() === 'reviewer')
    return (await rows(cli, session)).flatMap(({ name }) => name ?? []);
  if (argument?.name() === 'target') return (await rows(cli, session)).flatMap((row) => row.name ?? row.pane_id ?? []);
  if (argument?.name() === 'bookmark')
    return (await cli.hub.call('bookmark.list', {})).bookmarks.map(({ name }) => name);
  const isBackend = argument?.name() === 'backend' || (command.name() === 'spawn' && position === 0);
  if (isBackend) return (await cli.hub.call('backend.list', {})).backends.map(({ id }) => id);
  return argument?.argChoices ?? [];
}

async function rows({ hub }: Cli, session?: string): Promise<Row[]> {
  // A frozen session must not freeze the shell.
  setTimeout(() => process.exit(1), HUB_WITHIN_MS).unref();
  return hub.call('pane.list', { session });
}

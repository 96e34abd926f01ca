import { shellQuote } from '../../common/text';

/** Stands in a command for the conversation's id, which the script reads when it runs. */
export const CONVERSATION = '@RZ-CONVERSATION@';

export interface Invocation {
  argv: string[];
  env: Record<string, string>;
}

export interface LaunchScript {
  variables: Record<string, string>;
  cwd: string;
  hookCommand: string;
  conversationFile: string;
  terminalFile: string;
  pidFile: string;
  first: Invocation;
  resume: Invocation | undefined;
}

/**
 * The script that a pane runs. It stays as the program's parent, since Zellij resurrects a pane from its running command,
 * and that must be this script for the pane to be known again.
 */
export function launchScript({
  variables,
  cwd,
  hookCommand,
  conversationFile,
  terminalFile,
  pidFile,
  first,
  resume,
}: LaunchScript): string {
  const report = (moment: string) => `echo '{"rz_script":"${moment}"}' | ${hookCommand}`;
  return `#!/bin/sh
export ${assignments(variables).join(' ')}
cd ${shellQuote(cwd)} || exit
tty >${shellQuote(terminalFile)} && touch -m -t 197001020000 "$(tty)" 2>/dev/null
echo $$ >${shellQuote(pidFile)}
if read -r conversation 2>/dev/null <${shellQuote(conversationFile)}; then resuming=true; else resuming=false; fi
${report('launched')}
# Ctrl+C is for the program alone.
trap : INT QUIT
# Zellij 0.44 takes the first child for the running command, so that is this script too.
(
  trap : INT QUIT
  if $resuming; then
    ${commandLine(resume ?? first)}
  else
    ${commandLine(first)}
  fi
  exit $?
)
status=$?
${report('exited')}
exit $status
`;
}

const commandLine = ({ argv, env }: Invocation): string => [...assignments(env), ...argv.map(word)].join(' ');

const assignments = (env: Record<string, string>): string[] =>
  Object.entries(env).map(([name, value]) => `${name}=${word(value)}`);

const word = (text: string): string => text.split(CONVERSATION).map(shellQuote).join('"$conversation"');

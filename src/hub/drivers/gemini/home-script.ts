import path from 'node:path';
import { shellQuote } from '../../../common/text';

export const EXTENSION_NAME = 'rz';

/** Our files for one Gemini CLI, in its agent's folder. */
export function filesIn(agentFolder: string) {
  const folder = path.join(agentFolder, 'gemini');
  return {
    folder,
    script: path.join(folder, 'home.sh'),
    extension: path.join(folder, 'extension'),
    extensionLink: path.join(folder, 'extension-link.json'),
    /** Exists from the start of a subagent until the next prompt. */
    subagentMark: path.join(folder, 'subagent'),
    policy: path.join(folder, 'policy.toml'),
    /** Its name sorts last, so that the person's rules win a tie. It is missing while the policy is left out. */
    policyInUse: path.join(folder, 'start', '.gemini', 'policies', '~rz.toml'),
  };
}

/**
 * Gemini CLI loads extensions only from its home, and only as it starts. So GEMINI_CLI_HOME names a link, which leads first
 * to a folder of links to the person's files, with our extension among them, and then to their real home. It cannot stay with
 * the first, because Gemini CLI saves a file by replacing it, which would replace our link and leave their file as it was.
 *
 *   home.sh run COMMAND   starts it
 *   home.sh started       it has loaded its extensions
 *   home.sh ending        it may start itself again, as it does after a folder is trusted
 */
export function homeScript(agentFolder: string): string {
  const files = filesIn(agentFolder);
  return `#!/bin/sh
given_path=$PATH
PATH=/usr/bin:/bin:$PATH
here=${shellQuote(files.folder)}
own=$here/own-home
start=$here/start

# Links each entry of the folder $1 into the folder $2, unless that has one of the name.
link_all() {
  from=$1 into=$2
  set --
  for entry in "$from"/* "$from"/.[!.]*; do
    [ -e "$entry" ] && [ ! -e "$into/\${entry##*/}" ] && set -- "$@" "$entry"
  done
  [ $# = 0 ] || ln -s "$@" "$into"
}

# Our policy outranks those of extensions, so it is left out if one of them restricts commands or MCP tools.
extensions_restrict() {
  for extension in "$own"/.gemini/extensions/*/; do
    linked=$(sed -n 's/.*"source": *"\\([^"]*\\)".*/\\1/p' "$extension.gemini-extension-install.json" 2>/dev/null)
    grep -qsE "run_shell_command|mcp|[\\"']\\*[\\"']" "$extension"policies/*.toml "\${linked:-$extension}"/policies/*.toml && return
  done
  return 1
}

use_start_home() {
  rm -rf "$start"
  mkdir -p "$start/.gemini/extensions/${EXTENSION_NAME}" "$start/.gemini/policies" "$own/.gemini/tmp" "$own/.gemini/history" || return
  cp ${shellQuote(files.extensionLink)} "$start/.gemini/extensions/${EXTENSION_NAME}/.gemini-extension-install.json" || return
  # Copies, since it skips a policy that is a link.
  [ ! -d "$own/.gemini/policies" ] || cp -RP "$own/.gemini/policies/." "$start/.gemini/policies" || return
  extensions_restrict || cp ${shellQuote(files.policy)} ${shellQuote(files.policyInUse)}
  for folder in /.gemini/extensions /.gemini ''; do
    link_all "$own$folder" "$start$folder" || return
  done
  ln -sfn "$start" "$here/home"
}

# What it saved while it started, such as a new login, goes where it meant to put it.
use_own_home() {
  [ "$(readlink "$here/home")" = "$own" ] && return
  ln -sfn "$own" "$here/home"
  for saved in "$start"/.gemini/*; do
    theirs=$own/.gemini/\${saved##*/}
    case \${saved##*/} in *.tmp | *.tmp.*) continue ;; esac
    [ -f "$saved" ] && [ ! -L "$saved" ] && [ ! "$theirs" -nt "$saved" ] && mv -f "$saved" "$theirs"
  done
  return 0
}

# A wrapper of the person's may ask for it, where the hub cannot see that.
asks_for_sandbox() {
  case $GEMINI_SANDBOX in '' | 0 | false) ;; *) return 0 ;; esac
  for word; do
    case $word in -s | --sandbox | --sandbox=true) return 0 ;; esac
  done
  return 1
}

case $1 in
run)
  shift
  use_own_home
  home=\${GEMINI_CLI_HOME:-$HOME}
  ! asks_for_sandbox "$@" && mkdir -p "$home" && ln -sfn "$(cd "$home" && pwd -P)" "$own" && use_start_home && export GEMINI_CLI_HOME="$here/home"
  PATH=$given_path
  exec "$@"
  ;;
started) use_own_home ;;
ending) [ "$(readlink "$here/home")" = "$start" ] || use_start_home ;;
esac
exit 0
`;
}

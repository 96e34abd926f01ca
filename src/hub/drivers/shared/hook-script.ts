import { closeSync, constants, existsSync, openSync, readdirSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import path from 'node:path';
import type { Paths } from '../../../common/paths';
import { shellQuote } from '../../../common/text';

/**
 * What an agent's hooks run: `hook AGENT_ID [handover|news|ask]`, with the event on stdin.
 * It leaves the event in a folder instead of calling the hub, so it starts no Node, and no event is lost while the hub is down.
 * `hubVariables` let it start a hub that has crashed.
 */
export function hookScript(paths: Paths, hubVariables: Record<string, string>): string {
  const variables = Object.entries(hubVariables).map(([name, value]) => `${name}=${shellQuote(value)}`);
  return `#!/bin/sh
PATH=/usr/bin:/bin:$PATH
spool=${shellQuote(paths.hookSpool)}
payload=$(cat)
tries=0
write() { event=$(mktemp "$spool/.XXXXXXXXXX") && { printf %s "$payload" >"$event" || { rm -f "$event"; false; }; }; } 2>/dev/null
if ! write; then
  # The disk may be full. The event keeps its time, and is written once there is room.
  at=$(date +%s%3N)
  while [ -d "$spool" ] && [ $((tries += 1)) -lt 7200 ]; do
    write && mv "$event" "$spool/$1.\${event##*.}.$at" && break
    sleep 0.5
  done </dev/null >/dev/null 2>&1 &
  exit 0
fi
# A subagent's tools fire this hook too, with an agent_id, and the message is not for it.
if [ "$2" = handover ] && ! grep -q '"agent_id":"' "$event"; then
  # Whoever moves the file owns the message: this hook, or the hub taking it back.
  for message in ${shellQuote(paths.agents)}/"$1"/handover/*.json; do
    { mv "$message" "$message.taken" && cat; } 2>/dev/null <"$message" && break
  done
fi
if [ "$2" = news ]; then
  news=${shellQuote(paths.agents)}/"$1"/news.json
  { mv "$news" "$news.taken" && cat "$news.taken"; } 2>/dev/null
fi
ask=
# A subagent's dialog may not be shown until this hook has ended.
if [ "$2" = ask ] && ! grep -q '"agent_id":"' "$event"; then
  ask=${shellQuote(paths.agents)}/"$1"/ask.\${event##*.}
  mkfifo "$ask" && exec 3<>"$ask" || ask=
fi
mv "$event" "$spool/$1.\${event##*.}"
# A dead process that nobody has reaped still takes signals, but has no program.
is_alive() { if [ -d /proc/self ]; then [ -e "/proc/$1/exe" ]; else kill -0 "$1" 2>/dev/null; fi; }
if read -r pid 2>/dev/null <${shellQuote(paths.pid)} && ! is_alive "$pid"; then
  ${variables.join(' ')} ${shellQuote(paths.launcher)} hub start </dev/null >/dev/null 2>&1
fi
if [ "$2" = ask ] && [ -n "$ask" ]; then
  read -r _ <&3
  cat "$ask.json" 2>/dev/null
  rm -f "$ask" "$ask.json"
fi
exit 0
`;
}

/** Lets a hook that waits go on, and print `output` if there is any. False if it has ended. */
export function answerHook(folder: string, ticket: string, output?: object): boolean {
  const pipe = path.join(folder, `ask.${ticket}`);
  let descriptor: number;
  try {
    descriptor = openSync(pipe, constants.O_WRONLY | constants.O_NONBLOCK);
  } catch {
    rmSync(pipe, { force: true });
    return false;
  }
  try {
    if (output) writeFileSync(`${pipe}.json`, JSON.stringify(output));
    writeSync(descriptor, '\n');
    return true;
  } finally {
    closeSync(descriptor);
  }
}

/** Of the hooks that wait, or did until they were killed. */
export const ticketsIn = (folder: string): string[] =>
  existsSync(folder) ? readdirSync(folder).flatMap((name) => /^ask\.(\w+)$/.exec(name)?.[1] ?? []) : [];

export const hookCommand = (paths: Paths, agentId: string): string =>
  `/bin/sh ${shellQuote(paths.hookScript)} ${agentId}`;

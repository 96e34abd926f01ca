import type { Paths } from '../../../common/paths';
import { shellQuote } from '../../../common/text';

/**
 * What an agent's hooks run: `hook AGENT_ID [handover|news]`, with the event on stdin.
 * It leaves the event in a folder instead of calling the hub, so it starts no Node, and no event is lost while the hub is down.
 * `hubVariables` let it start a hub that has crashed.
 */
export function hookScript(paths: Paths, hubVariables: Record<string, string>): string {
  const variables = Object.entries(hubVariables).map(([name, value]) => `${name}=${shellQuote(value)}`);
  return `#!/bin/sh
PATH=/usr/bin:/bin:$PATH
spool=${shellQuote(paths.hookSpool)}
event=$(mktemp "$spool/.XXXXXXXXXX") && cat >"$event" || exit 0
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
mv "$event" "$spool/$1.\${event##*.}"
# A dead process that nobody has reaped still takes signals, but has no program.
is_alive() { if [ -d /proc/self ]; then [ -e "/proc/$1/exe" ]; else kill -0 "$1" 2>/dev/null; fi; }
if read -r pid 2>/dev/null <${shellQuote(paths.pid)} && ! is_alive "$pid"; then
  ${variables.join(' ')} ${shellQuote(paths.launcher)} hub start </dev/null >/dev/null 2>&1
fi
exit 0
`;
}

export const hookCommand = (paths: Paths, agentId: string): string =>
  `/bin/sh ${shellQuote(paths.hookScript)} ${agentId}`;

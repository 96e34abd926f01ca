import path from 'node:path';
import type { Paths } from '../../common/paths';
import { shellQuote } from '../../common/text';
import { findProgram } from '../../zellij/find-program';
import { agentFiles } from '../base/agent-files';
import type { Agent } from '../base/store/agents';
import type { Backend } from '../drivers/shared/backend';

/**
 * By path: a stand-in for each agent CLI that is installed, to be first on the PATH of a program that may be a wrapper.
 * It asks the hub for the script that starts the CLI as a full agent, and else runs the CLI as it was called.
 */
export function shimsFor(paths: Paths, agent: Agent, backends: Backend[]): Record<string, string> {
  const folder = agentFiles(paths, agent.id).shims;
  const shims = backends.flatMap(({ id, driver, programs: [name] }) => {
    const isInstalled = driver && name !== undefined && findProgram(name, agent.search_path, agent.cwd) !== undefined;
    return isInstalled ? [[path.join(folder, name), shim(paths, folder, id, name)] as const] : [];
  });
  return Object.fromEntries(shims);
}

const shim = (paths: Paths, folder: string, backendId: string, name: string): string => `#!/bin/sh
shims=${shellQuote(`:${folder}:`)}
rest=":$PATH:"
while case $rest in *"$shims"*) ;; *) false ;; esac; do rest="\${rest%%"$shims"*}:\${rest#*"$shims"}"; done
rest=\${rest#:}
PATH=\${rest%:}
if [ -t 0 ] && [ -t 1 ]; then
  script=$(${shellQuote(paths.launcher)} start-wrapped ${shellQuote(backendId)} -- ${shellQuote(name)} "$@" </dev/null)
  [ -n "$script" ] && exec /bin/sh "$script"
fi
exec ${shellQuote(name)} "$@"
`;

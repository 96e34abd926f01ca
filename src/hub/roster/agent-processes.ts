import path from 'node:path';
import type { Paths } from '../../common/paths';
import type { PaneAddress } from '../../zellij/panes';
import { agentFiles } from '../base/agent-files';
import type { Agent } from '../base/store/agents';
import { argvOf, isInForeground, processesWith, serverSocketOf, treeOf, type PaneProcess } from './processes';

/** What our launch script has started, outermost first. */
export function launchedProcesses(paths: Paths, { id, wrapper_backend }: Agent): PaneProcess[] {
  const all = processesWith('RZ_AGENT_ID', id);
  const script = agentFiles(paths, id)[wrapper_backend === undefined ? 'script' : 'wrappedScript'];
  // The script's own environment was made before it set the variable, so it is known only as a parent.
  const isOwn = ({ argv }: PaneProcess) => argv[1] === script || argv[1] === paths.hookScript;
  const tops = all.filter((process) => !isOwn(process) && argvOf(process.parent)[1] === script);
  return tops.flatMap((top) => treeOf(top, all));
}

interface HandStarted extends PaneAddress {
  liveNames: string[];
  socketFolder: string;
  isCli: (argv: string[]) => boolean;
}

/** The agent CLI in the foreground of a pane, and all below it. None if it could be another pane's. */
export function handStartedProcesses({ session, pane, liveNames, socketFolder, isCli }: HandStarted): PaneProcess[] {
  const all = processesWith('ZELLIJ_PANE_ID', String(pane));
  const clis = all.filter(
    ({ pid, argv }) => isCli(argv) && isInForeground(pid) && serverSocketOf(pid)?.startsWith(socketFolder + path.sep),
  );
  const tops = clis.filter(({ parent }) => !clis.some(({ pid }) => pid === parent));
  const named = tops.filter(({ env }) => env.ZELLIJ_SESSION_NAME === session);
  // A pane keeps the name that its session had before a rename.
  const renamed = tops.filter(({ env }) => !liveNames.includes(env.ZELLIJ_SESSION_NAME ?? ''));
  const candidates = named.length > 0 ? named : renamed;
  const [top] = candidates;
  return top && candidates.every(({ group }) => group === top.group) ? treeOf(top, all) : [];
}

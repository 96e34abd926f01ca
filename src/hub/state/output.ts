import { readFileSync, statSync, utimesSync } from 'node:fs';
import { DAY_MS } from '../../common/durations';
import type { Paths } from '../../common/paths';
import { agentFiles } from '../base/agent-files';
import type { Agent } from '../base/store/agents';

// The launch script dates its terminal 2 January 1970. Where output does not change that, the date says nothing.
const UNCHANGED_BEFORE_MS = 3 * DAY_MS;

interface Terminal {
  launchedAt: number;
  device: string;
  isOwedLook: boolean;
}

/** Tells with no process whether an agent has printed anything: we date its terminal zero, and output dates it now. */
export class OutputSensor {
  private readonly terminals = new WeakMap<Agent, Terminal>();

  constructor(private readonly paths: Paths) {}

  /** True once for any output, and once more, since Zellij may not have drawn the last of it. True if we cannot tell. */
  takeNews(agent: Agent): boolean {
    try {
      const terminal = this.terminalOf(agent);
      const { atime, mtimeMs } = statSync(terminal.device);
      if (mtimeMs > UNCHANGED_BEFORE_MS) utimesSync(terminal.device, atime, 0);
      const hasNews = mtimeMs !== 0 || terminal.isOwedLook;
      terminal.isOwedLook = mtimeMs !== 0;
      return hasNews;
    } catch {
      return true;
    }
  }

  private terminalOf(agent: Agent): Terminal {
    const known = this.terminals.get(agent);
    if (known?.launchedAt === agent.launched_at) return known;
    const device = readFileSync(agentFiles(this.paths, agent.id).terminal, 'utf8').trim();
    const terminal = { launchedAt: agent.launched_at, device, isOwedLook: true };
    this.terminals.set(agent, terminal);
    return terminal;
  }
}

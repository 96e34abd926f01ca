import type { Backend } from '../drivers/shared/backend';
import { program, recognise } from '../drivers/registry';
import { isEditor, isInteractiveShell } from '../roster/shells-and-editors';
import type { Line } from '../drivers/screen/lines';
import { readScreen } from '../drivers/screen/read-screen';
import type { ScreenRules } from '../../config/screen-rules';
import type { Pane } from '../../zellij/panes';

export type Occupant =
  | { holds: 'nothing'; why: 'exited' | 'stopped' }
  /** Zellij did not say what is in the foreground. */
  | { holds: 'unclear' }
  | { holds: 'shell' }
  /** `isGuest`: an editor or pager, or whatever was started from the shell that we opened. */
  | { holds: 'program'; backend: Backend; isGuest: boolean }
  | { holds: 'cli'; backend: Backend; rules: ScreenRules };

export interface Clues {
  pane: Pane;
  lines: Line[];
  /** Of the agent in this pane, if there is one. */
  agent: { backend: Backend; adopted: boolean; command: string[] } | undefined;
  /** The foreground program is our launch script, which stands for the agent's command. */
  runsOurScript: boolean;
  backends: Backend[];
  /** The backend that this screen was taken for before. */
  seenBefore: string | undefined;
}

/** What would receive text typed into a pane. */
export function occupantOf({ pane, lines, agent, runsOurScript, backends, seenBefore }: Clues): Occupant {
  if (pane.state !== 'running') return { holds: 'nothing', why: pane.state === 'exited' ? 'exited' : 'stopped' };
  const foreground = pane.foreground?.split(' ');
  if (agent?.backend.screen) {
    const hasLeft = agent.adopted && foreground && recognise([agent.backend], foreground) === undefined;
    return hasLeft
      ? { holds: 'nothing', why: 'exited' }
      : { holds: 'cli', backend: agent.backend, rules: agent.backend.screen };
  }

  const startedAsShell = agent ? agent.adopted || isInteractiveShell(agent.command) : pane.openedWith === undefined;
  const words =
    runsOurScript && agent ? agent.command : (foreground ?? (agent && !startedAsShell ? agent.command : undefined));
  if (!words) return { holds: 'unclear' };
  if (isInteractiveShell(words)) return { holds: 'shell' };

  // A wrapper script, npx or ssh can hide an agent CLI from everything but the screen.
  const backend =
    recognise(backends, words) ??
    backends.find(({ screen }) => screen && ['input', 'dialog'].includes(readScreen(lines, screen).shows)) ??
    backends.find(({ id }) => id === seenBefore);
  if (backend?.screen) return { holds: 'cli', backend, rules: backend.screen };
  const isGuest = isEditor(words) || isInteractiveShell(agent?.command ?? []);
  return { holds: 'program', backend: agent?.backend ?? program, isGuest };
}

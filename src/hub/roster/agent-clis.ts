import type { Pane } from '../../zellij/panes';
import type { Agent } from '../base/store/agents';

/** What the roster must know of agent CLIs, which it cannot name. */
export interface AgentClis {
  /** The id of the backend that runs in the pane's foreground, if its screen can be read. */
  inForeground(pane: Pane): string | undefined;
  /** Whether the agent is one, or one was seen behind its program. */
  includes(agent: Agent): boolean;
}

/** The backend of any other program. */
export const PROGRAM = 'program';

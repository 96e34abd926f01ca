import type { Activity } from '../../protocol/activity';
import type { ToDashboard } from '../../protocol/dashboard';
import type { Row, Session } from '../../protocol/model';
import { standingOf, type Standing } from '../../protocol/presentation';

export type Agent = Row & { id: string };

/** By agent. */
type Each<T> = Record<string, T | undefined>;

export interface Kept {
  session: string | undefined;
  minutes: number;
  drafts: Each<string>;
}

export interface DashboardState extends Kept {
  sessions: Session[] | undefined;
  activity: { session: string; activity: Activity } | undefined;
  screens: Each<string[]>;
  problems: Each<string>;
}

export type DashboardEvent =
  ToDashboard | { type: 'minutes'; minutes: number } | { type: 'draft'; agent: string; text: string };

export const initialState: DashboardState = {
  session: undefined,
  minutes: 15,
  drafts: {},
  sessions: undefined,
  activity: undefined,
  screens: {},
  problems: {},
};

export function reduce(state: DashboardState, event: DashboardEvent): DashboardState {
  const { drafts, problems, screens } = state;
  switch (event.type) {
    case 'sessions':
      return { ...state, sessions: event.sessions };
    case 'show':
      return { ...state, session: event.session };
    case 'minutes':
      return { ...state, minutes: event.minutes };
    case 'activity':
      return { ...state, activity: event };
    case 'screen':
      return { ...state, screens: { ...screens, [event.agent]: event.lines } };
    case 'draft':
      return {
        ...state,
        drafts: { ...drafts, [event.agent]: event.text || undefined },
        problems: { ...problems, [event.agent]: undefined },
      };
    case 'problem':
      return {
        ...state,
        drafts: { ...drafts, [event.agent]: [event.unsent, drafts[event.agent]].filter(Boolean).join('\n') },
        problems: { ...problems, [event.agent]: event.problem },
      };
  }
}

export const agentsOf = ({ rows }: Session): Agent[] => rows.filter((row): row is Agent => row.id !== null);

// Working and idle rank alike, or the wall would reshuffle with every turn.
const ranks: Partial<Record<Standing, number>> = { 'needs-input': -3, stalled: -2, done: -1, stopped: 1 };

export const rankOf = (agent: Row): number =>
  agent.exited && agent.exit_status !== 0 ? -2 : (ranks[standingOf(agent)] ?? 0);

export const neediestFirst = (agents: Agent[]): Agent[] => agents.toSorted((a, b) => rankOf(a) - rankOf(b));

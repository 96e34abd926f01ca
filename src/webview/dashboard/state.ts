import type { Activity } from '../../protocol/activity';
import type { ToDashboard } from '../../pages/dashboard';
import type { Row, Session } from '../../protocol/model';
import { standingOf, type Standing } from '../../wording/presentation';
import { isLive } from '../../protocol/run-states';
import type { RunView } from '../../protocol/runs';

export type Agent = Row & { id: string };

/** By agent. */
type Each<T> = Record<string, T | undefined>;

export interface Kept {
  session: string | undefined;
  /** Shown in place of the team's graph and timeline. */
  run: string | undefined;
  minutes: number;
  drafts: Each<string>;
}

export interface DashboardState extends Kept {
  sessions: Session[] | undefined;
  runs: RunView[] | undefined;
  activity: { session: string; activity: Activity } | undefined;
  screens: Each<string[]>;
  problems: Each<string>;
}

export type DashboardEvent =
  ToDashboard | { type: 'minutes'; minutes: number } | { type: 'draft'; agent: string; text: string };

export const initialState: DashboardState = {
  session: undefined,
  run: undefined,
  runs: undefined,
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
      return { ...state, session: event.session, run: liveRunIn(state.runs ?? [], event.session)?.id };
    case 'runs': {
      const fresh = event.runs.filter(({ id }) => !state.runs?.some((known) => known.id === id));
      const shown = event.runs.find(({ id }) => id === state.run);
      return {
        ...state,
        runs: event.runs,
        run: shown && isLive(shown) ? shown.id : (liveRunIn(fresh, state.session)?.id ?? state.run),
      };
    }
    case 'show-run':
      return { ...state, run: event.run };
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

/** One delegated task is no graph. */
const liveRunIn = (runs: RunView[], session: string | undefined) =>
  runs.find((run) => isLive(run) && run.kind !== 'delegate' && run.session_id === (session ?? run.session_id));

export const agentsOf = ({ rows }: Session): Agent[] => rows.filter((row): row is Agent => row.id !== null);

// Working and idle rank alike, or the wall would reshuffle with every turn.
const ranks: Partial<Record<Standing, number>> = { 'needs-input': -3, problem: -2, stalled: -2, done: -1, stopped: 1 };

const rankOf = (agent: Row): number => (agent.exited && agent.exit_status !== 0 ? -2 : (ranks[standingOf(agent)] ?? 0));

export const neediestFirst = (agents: Agent[]): Agent[] => agents.toSorted((a, b) => rankOf(a) - rankOf(b));

import '@vscode/codicons/dist/codicon.css';
import { render } from 'preact';
import { useEffect, useLayoutEffect, useReducer, useState } from 'preact/hooks';
import type { ToDashboard } from '../../pages/dashboard';
import type { Session } from '../../protocol/model';
import type { RunView } from '../../protocol/runs';
import './dashboard.css';
import { save, saved, tellHost } from './host';
import { RunPanel } from './run-panel';
import { agentsOf, initialState, reduce, type DashboardEvent, type DashboardState } from './state';
import { Summary } from './summary';
import { TeamGraph } from './team-graph';
import { Timeline } from './timeline';
import { Wall } from './wall';

function Dashboard() {
  const [state, dispatch] = useReducer(reduce, { ...initialState, ...saved() });
  const { sessions, minutes, drafts } = state;
  useEffect(() => {
    window.addEventListener('message', ({ data }: MessageEvent<ToDashboard>) => dispatch(data));
    tellHost({ type: 'ready' });
  }, []);
  useLayoutEffect(
    () => save({ session: state.session, run: state.run, minutes, drafts }),
    [state.session, state.run, minutes, drafts],
  );

  if (!sessions) return null;
  const withAgents = sessions.filter((session) => agentsOf(session).length > 0);
  const run = state.runs?.find(({ id }) => id === state.run);
  const session = run
    ? withAgents.find(({ id }) => id === run.session_id)
    : (withAgents.find(({ id }) => id === state.session) ?? withAgents[0]);
  if (session)
    return (
      <Team key={session.id} state={state} dispatch={dispatch} sessions={withAgents} session={session} run={run} />
    );
  if (!run) return <Welcome state={state} dispatch={dispatch} />;
  return (
    <main>
      <header class="summary">
        <h1>{sessions.find(({ id }) => id === run.session_id)?.name ?? 'Runs'}</h1>
        <RunChoice state={state} dispatch={dispatch} />
      </header>
      <RunPanel run={run} />
    </main>
  );
}

interface TeamProps {
  state: DashboardState;
  dispatch: (event: DashboardEvent) => void;
  sessions: Session[];
  session: Session;
  run: RunView | undefined;
}

function Team({ state, dispatch, sessions, session, run }: TeamProps) {
  const { minutes } = state;
  const [inView, setInView] = useState<string[]>([]);
  useEffect(() => tellHost({ type: 'watch', session: session.id, minutes, inView }), [session.id, minutes, inView]);
  const activity = state.activity?.session === session.id ? state.activity.activity : undefined;
  const agents = agentsOf(session);
  return (
    <main>
      <Summary
        sessions={sessions}
        session={session}
        usage={activity?.usage}
        onShow={(id) => dispatch({ type: 'show', session: id })}
      >
        <RunChoice state={state} dispatch={dispatch} />
      </Summary>
      <Wall agents={agents} state={state} dispatch={dispatch} onInView={setInView} />
      {run ? (
        <RunPanel run={run} />
      ) : (
        <div class="overview">
          <TeamGraph agents={agents} talk={activity?.talk ?? []} />
          <Timeline
            agents={agents}
            activity={activity}
            minutes={minutes}
            onMinutes={(next) => dispatch({ type: 'minutes', minutes: next })}
          />
        </div>
      )}
    </main>
  );
}

function RunChoice({ state: { runs = [], run }, dispatch }: Pick<TeamProps, 'state' | 'dispatch'>) {
  if (runs.length === 0) return null;
  return (
    <select
      class="run-choice"
      aria-label="What to show"
      value={runs.some(({ id }) => id === run) ? run : ''}
      onChange={({ currentTarget }) => dispatch({ type: 'show-run', run: currentTarget.value || undefined })}
    >
      <option value="">Team and timeline</option>
      {runs.map(({ id, name }) => (
        <option key={id} value={id}>{`Run: ${name} (${id})`}</option>
      ))}
    </select>
  );
}

function Welcome({ state, dispatch }: Pick<TeamProps, 'state' | 'dispatch'>) {
  return (
    <main class="welcome">
      <h1>No agents yet</h1>
      <p>Their screens, their turns and who talks to whom show here.</p>
      <div>
        <button type="button" class="primary" onClick={() => tellHost({ type: 'command', command: 'newAgent' })}>
          New Agent
        </button>
        <button type="button" class="secondary" onClick={() => tellHost({ type: 'command', command: 'startDemo' })}>
          Start Demo Team
        </button>
      </div>
      <RunChoice state={state} dispatch={dispatch} />
    </main>
  );
}

render(<Dashboard />, document.getElementById('root') ?? document.body);

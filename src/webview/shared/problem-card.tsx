import type { WayOn } from '../../pages/agent-requests';
import type { Row } from '../../protocol/model';
import { AFTER_A_PROBLEM } from '../../wording/problems';
import { Icon, IconButton } from './icon';

interface ProblemProps {
  agent: Row;
  onGoOn: (request: { agent: string; way: WayOn }) => void;
  onAttach: () => void;
}

/** Why an agent's turns would fail, and what sets its queue going again. */
export function ProblemCard({ agent, onGoOn, onAttach }: ProblemProps) {
  const { id, name, problem, pending, adopted } = agent;
  const button = (label: string, way: WayOn) => (
    <button type="button" class="secondary" onClick={() => id !== null && onGoOn({ agent: id, way })}>
      {label}
    </button>
  );
  return (
    <section class="card problem" aria-label={`${name} has a problem`} tabIndex={-1}>
      <div class="card-title" role="alert">
        <Icon name="warning" color="list.errorForeground" />
        <strong>{name} has a problem</strong>
        <IconButton icon="terminal" label="Show in Terminal" onClick={onAttach} />
      </div>
      <div class="card-text" role="document" aria-label="The problem" tabIndex={0}>
        <p>{problem}</p>
        <p>{AFTER_A_PROBLEM}</p>
      </div>
      <div class="choices">
        {pending > 0 && button('Retry Waiting Message', 'retry')}
        {!adopted && button('Restart...', 'restart')}
      </div>
    </section>
  );
}

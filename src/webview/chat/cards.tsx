import type { CardRequest } from '../../pages/agent-requests';
import type { Row } from '../../protocol/model';
import { standingOf } from '../../wording/presentation';
import { DialogCard } from '../shared/dialog-card';
import { ProblemCard } from '../shared/problem-card';
import { tellHost } from './host';

export const hasCard = (row: Row): boolean => row.status === 'needs-input' || standingOf(row) === 'problem';

interface CardsProps {
  agents: Row[];
  wasRefused: boolean;
  onChosen: () => void;
}

export function Cards({ agents, wasRefused, onChosen }: CardsProps) {
  const choose = (request: CardRequest) => {
    tellHost(request);
    onChosen();
  };
  return (
    <div class="cards">
      {agents.map((agent) => {
        const attach = () => tellHost({ type: 'attach', agent: agent.id ?? undefined });
        return agent.status === 'needs-input' ? (
          <DialogCard
            key={`${agent.id} ${agent.dialog?.id}`}
            agent={agent}
            wasRefused={wasRefused}
            onAttach={attach}
            onEnlarge={() => tellHost({ type: 'open-tab' })}
            onAnswer={(answer) => choose({ type: 'answer', ...answer })}
          />
        ) : (
          <ProblemCard
            key={agent.id}
            agent={agent}
            onAttach={attach}
            onGoOn={(way) => choose({ type: 'go-on', ...way })}
          />
        );
      })}
    </div>
  );
}

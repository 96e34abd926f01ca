import type { CardRequest } from '../../pages/agent-requests';
import { RzError } from '../../protocol/errors';
import { isWaiting } from '../../wording/verdicts';
import { execute } from '../commands/register';
import { addressOf, type Member, type Team } from '../team';

export const RECENT_MESSAGES = 1200;

/** Does what the person chose on a dialog's or a problem's card. */
export async function actOnCard(team: Team, request: CardRequest): Promise<void> {
  const member = team.agent(request.agent);
  if (!member) throw new RzError('unknown-target', 'This agent has been closed.');
  if (request.type === 'go-on')
    return request.way === 'retry' ? retryFirstWaiting(team, member) : execute('restartAgent', member);
  const { dialog_id, choices, text } = request;
  await team.hub.call('agent.answer', { ...addressOf(member), dialog_id, choices: choices.map(String), text });
}

async function retryFirstWaiting({ hub }: Team, member: Member): Promise<void> {
  const log = await hub.call('message.log', { ...addressOf(member), last: RECENT_MESSAGES });
  const first = log.find((message) => message.to_agent === member.row.id && isWaiting(message));
  if (!first) throw new RzError('unknown-message', `No message waits for ${member.row.title}.`);
  await hub.call('message.retry', { id: first.id });
}

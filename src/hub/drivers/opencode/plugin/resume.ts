import { nameOf } from './conversation';
import type { Client, Options } from './types';

const MESSAGES_SEARCHED = 100;

/**
 * OpenCode takes a resumed conversation's model from its last prompt, whatever --model says. An empty message, which
 * neither the person nor the model sees, records one that was selected later. True if it had to be written.
 */
export async function recordModel(
  client: Client,
  id: string,
  { mode: agent, model }: Options['last'],
): Promise<boolean> {
  if (model === undefined) return false;
  const { data = [] } = await client.session.messages({ path: { id }, query: { limit: MESSAGES_SEARCHED } });
  const recorded = data.findLast(({ info }) => info.role === 'user')?.info.model;
  if (!recorded || nameOf(recorded) === model) return false;
  const [providerID, ...rest] = model.split('/');
  const body = { agent, model: { providerID, modelID: rest.join('/') }, parts: [], noReply: true };
  return !(await client.session.prompt({ path: { id }, body })).error;
}

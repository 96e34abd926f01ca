import type { Conversation } from './conversation';
import type { Dialogs } from './dialogs';
import type { Client, HubRequest, ViewCall } from './types';

export interface RequestMeans {
  conversation: Conversation;
  dialogs: Dialogs;
  client: Client;
  callView: (call: ViewCall) => Promise<unknown>;
}

/** Does what the hub asks. False means for certain that it did not. */
export async function handleRequest(request: HubRequest, means: RequestMeans): Promise<unknown> {
  const { conversation, dialogs, callView } = means;
  const withFollowUp = async (text: string | undefined, answer: () => Promise<boolean>) => {
    conversation.turns.followUpWith(text);
    const wasTaken = await answer();
    if (!wasTaken) conversation.turns.followUpWith(undefined);
    return wasTaken;
  };
  switch (request.type) {
    case 'prompt':
      return submit(request.text, means);
    case 'interrupt':
      return interrupt(means);
    case 'read-draft':
    case 'clear-draft':
      return callView({ type: request.type });
    case 'answer':
      return withFollowUp(request.followUp, () => dialogs.answer(request.dialog, request.answers));
    case 'permit': {
      const { dialog, reply, reason } = request;
      if (reason !== undefined && (await dialogs.rejectWith(dialog, reason))) return true;
      // Only the agent's own conversation can be told afterwards.
      if (reason !== undefined && dialogs.sessionOf(dialog) !== conversation.id) return false;
      return withFollowUp(reason, () => dialogs.permit(dialog, reply));
    }
    default:
      return false;
  }
}

async function submit(text: string, { conversation, client, callView }: RequestMeans): Promise<boolean> {
  // The person may have changed the mode or the conversation a moment ago.
  if (!(await callView({ type: 'look' }))) return false;
  const { session, selection } = conversation.view;
  if (!selection || session === undefined) return false;
  const id = session ?? (await client.session.create({ body: {} })).data?.id;
  if (id === undefined) return false;
  if (session === null && !(await callView({ type: 'show', sessionID: id }))) return false;
  return conversation.send(text, selection, id);
}

async function interrupt({ conversation, dialogs, client }: RequestMeans): Promise<boolean> {
  const { id, turns } = conversation;
  if (id === undefined || !(await dialogs.dismissAll())) return false;
  if ((await client.session.abort({ path: { id } })).error) return false;
  turns.takeAbort();
  return true;
}

import * as z from 'zod';
import { message, messageState } from '../model';
import { amount, atTarget, inSession, nothing, operation, repeatable, seconds, verdict, word } from './declare';

const newMessage = {
  id: z
    .string()
    .regex(/^[\w-]{1,64}$/, 'must be 1 to 64 letters, digits, _ or -')
    .optional(),
  text: z.string(),
  ref: z.string().min(1).max(128).optional().describe('The id of the message that this answers'),
  from: z.string().optional(),
  raw: z.boolean().default(false),
  now: z.boolean().default(false).describe('Hand it to a working agent after its next tool call'),
};

const oneMessage = z.object({ id: z.string().describe("The message's id") });

export const messageOperations = {
  'message.send': repeatable(
    'Send a message to an agent. It waits in a queue until that agent is free',
    atTarget.extend({
      ...newMessage,
      kind: z.enum(['chat', 'ping', 'pong']).default('chat'),
      wait_seconds: seconds.optional().describe('Wait this long for the reply, and return it'),
    }),
    verdict,
    { id_in: 'id' },
  ),
  'message.send-steps': operation(
    'Send texts that each wait for the turn of the one before, and are cancelled if that one does not succeed',
    atTarget.extend({ steps: z.array(z.string()).min(1).max(50) }),
    verdict,
  ),
  'message.broadcast': repeatable(
    'Send a message to every other agent of the session',
    inSession.extend(newMessage),
    z.array(
      z.object({
        to: z.string(),
        pane_id: z.string().nullable(),
        /** Null for an agent that was given no message. */
        id: z.string().nullable(),
        state: z.enum([...messageState.options, 'skipped']),
        reason: z.string().optional(),
      }),
    ),
    { id_in: 'id' },
  ),
  'message.log': repeatable(
    'Print the messages of an agent, or of the whole session',
    inSession.extend({
      target: word.optional().describe("An agent's name, or a pane id"),
      last: amount.optional().describe('Only this many, the newest'),
      before_seq: z.number().int().optional(),
      search: z.string().optional().describe('Only those that hold this text, in any case'),
      thread: z.string().optional().describe('Only the message with this id, what it answers, and the replies'),
    }),
    z.array(message),
  ),
  'message.follow': repeatable(
    'Give the messages after `after_seq`, once there are some',
    inSession.extend({ target: word.optional(), after_seq: amount }),
    z.array(message),
  ),
  'message.show': repeatable('Print the whole text of one message', oneMessage, message),
  'message.cancel': operation('Withdraw a message that is still waiting', oneMessage, verdict),
  'message.retry': operation('Try again with a message that was not delivered', oneMessage, verdict),
  'message.mark-read': operation(
    'Mark the replies of an agent, or of the whole session, as read',
    inSession.extend({ target: word.optional() }),
    nothing,
  ),
};

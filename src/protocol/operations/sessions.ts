import * as z from 'zod';
import { row } from '../model';
import { inSession, nothing, operation, seconds, word } from './declare';

const named = z.object({ name: word });
const identity = z.object({ id: z.string(), name: z.string() });

export const sessionOperations = {
  'session.list': operation(
    'List the sessions that run, and those that can be resurrected',
    nothing,
    z.array(z.object({ name: z.string(), live: z.boolean(), agents: z.array(z.string()) })),
  ),
  'session.layouts': operation("List Zellij's layouts", nothing, z.array(z.string())),
  'session.create': operation(
    'Start a Zellij session in the background',
    z.object({ name: word, cwd: word.optional(), layout: word.min(1).optional() }),
    identity,
  ),
  'session.attach-command': operation(
    'Give the command that attaches a terminal to a session',
    inSession,
    z.object({
      program: z.string(),
      args: z.array(z.string()),
      env: z.record(z.string(), z.string()),
      clients: z.number(),
      /** The caller is in a pane of that session. */
      is_own: z.boolean(),
    }),
  ),
  'session.resume': operation(
    "Bring back a session's stopped agents, and the session itself if it has ended",
    inSession.extend({ wait_seconds: seconds.default(8) }),
    z.object({ resumed: z.array(row), problems: z.array(z.string()) }),
  ),
  'session.rename': operation('Give a session a new name', inSession.extend({ name: word }), identity),
  'session.kill': operation('End a session and its programs. It can be resurrected', inSession, identity),
  'session.resurrect': operation(
    'Start an ended session again, with its tabs and agents',
    named,
    identity.extend({ problems: z.array(z.string()) }),
  ),
  'session.delete': operation('End a session for good, and close its agents', named, named),
};

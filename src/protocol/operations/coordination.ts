import * as z from 'zod';
import { amount, inSession, label, nothing, operation, repeatable, seconds, timeout } from './declare';

const timer = z.object({ id: z.number(), owner: z.string(), label: z.string(), due_at: z.number() });
const signal = inSession.extend({ name: label.describe("The signal's name"), timeout_seconds: timeout });
const lock = z.object({ name: label, token: label });

export const coordinationOperations = {
  'timer.set': operation(
    'Have a timer message sent to you later',
    inSession.extend({ seconds, label: z.string().default('').describe('The text of that message') }),
    timer.extend({ warning: z.string().optional() }),
  ),
  'timer.list': repeatable('List the timers that have not gone off', inSession, z.array(timer)),
  'timer.cancel': operation('Cancel a timer', z.object({ id: amount }), timer),

  'signal.send': operation(
    'Wake all who wait for a signal, or else keep it for the next who does',
    signal,
    z.object({ name: z.string(), woken: z.number() }),
  ),
  'signal.wait': repeatable(
    'Wait for a signal',
    signal.extend({ since: z.number().optional() }),
    z.object({ name: z.string() }),
    { time_in: 'since' },
  ),

  'lock.acquire': repeatable(
    'Run a command while holding a lock',
    lock.extend({ pid: amount, command: z.string(), timeout_seconds: timeout }),
    nothing,
  ),
  'lock.release': repeatable('Give up a lock', lock, nothing),
};

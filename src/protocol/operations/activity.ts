import { activity, usage } from '../activity';
import { amount, inSession, operation } from './declare';

export const activityOperations = {
  'activity.usage': operation("Print each agent's turns, tools and tokens", inSession, usage),
  'activity.recent': operation(
    'Give what the agents did in the last `minutes`, and who wrote to whom',
    inSession.extend({ minutes: amount }),
    activity,
  ),
};

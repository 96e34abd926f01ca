import type { Features } from '../parts';
import type { HandlersOf } from '../dispatch';

export const activityHandlers = ({ directory, activityLog }: Features): HandlersOf<'activity'> => ({
  'activity.usage': ({ session }, { caller }) => activityLog.usage(directory.session(session, caller).id),
  'activity.recent': ({ session, minutes }, { caller }) =>
    activityLog.recent(directory.session(session, caller).id, minutes),
});

import type { Features } from '../../features';
import type { HandlersOf } from '../dispatch';

export const activityHandlers = ({ directory, chronicle }: Features): HandlersOf<'activity'> => ({
  'activity.usage': ({ session }, { caller }) => chronicle.usage(directory.session(session, caller).id),
  'activity.recent': ({ session, minutes }, { caller }) =>
    chronicle.recent(directory.session(session, caller).id, minutes),
});

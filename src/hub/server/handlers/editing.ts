import { uncommittedChanges } from '../../../git/diff';
import { RzError } from '../../../protocol/errors';
import { paneName } from '../../../protocol/names';
import { rolesFor } from '../../agents/roles';
import { folderFrom } from '../../base/must-exist';
import { catalogueFor, findBookmark } from '../../features/bookmarks/catalogue';
import { gitIn } from '../../features/worktrees/commands';
import type { HandlersOf } from '../dispatch';
import type { Features } from '../parts';

export function editingHandlers(features: Features): HandlersOf<'bookmark' | 'config' | 'git' | 'window'> {
  const { paths, store, settings, directory, panes, inserter, notices, intake } = features;

  return {
    'bookmark.list': (request, { caller }) => catalogueFor(store, caller, request),
    'bookmark.show': (request, { caller }) => findBookmark(catalogueFor(store, caller, request), request.name),
    'bookmark.run': async (request, { caller, signal }) => {
      const self = await directory.requirePerson(caller, 'run a bookmark');
      const bookmark = findBookmark(catalogueFor(store, caller, request), request.name);
      if (request.expected !== undefined && request.expected !== bookmark.command)
        throw new RzError('refused', `The bookmark "${bookmark.name}" has just changed: pick it again.`);
      const own = self.party === 'person' || request.session !== undefined ? undefined : self.name;
      const found = await panes.pane({ session: request.session, pane_id: request.target ?? own }, caller);
      const result = { ...bookmark, pane_id: paneName(found.pane.id) };
      if (found.target.party !== self.party)
        return { ...result, reason: await inserter.insert(found, bookmark, caller, signal) };
      inserter.insertAfterCaller(found, bookmark, caller, signal);
      return result;
    },

    'config.check': async ({ cwd }, { caller }) => [
      ...(await intake.faultsOfPlansIn(folderFrom(caller, cwd), caller)),
      ...settings.for(folderFrom(caller, cwd)).faults,
      ...catalogueFor(store, caller, { cwd }).problems,
      ...rolesFor(store, paths, folderFrom(caller, cwd)).problems.filter(({ severity }) => severity === 'error'),
    ],
    'git.diff': ({ cwd, reader }, { caller }) => uncommittedChanges(gitIn(folderFrom(caller, cwd), caller.env), reader),

    'window.report': (presence, { notify, signal }) => {
      notices.report(presence, notify, signal);
      return {};
    },
  };
}

import { isInside } from '../../../common/paths';
import { patchOf } from '../../../git/work';
import { branchesOf, locate } from '../../../git/worktrees';
import { messageOf, RzError } from '../../../protocol/errors';
import type { Output } from '../../../protocol/operations';
import { rolesFor } from '../../agents/roles';
import { folderFrom } from '../../base/must-exist';
import { gitIn } from '../../features/worktrees/commands';
import { contextOf, type HandlersOf } from '../dispatch';
import type { Features } from '../parts';

const limitOf = (what: string) => ({
  bytes: 16 * 1024 * 1024,
  problem: `${what} is over the limit of 16 MB: use git itself.`,
});

export function worktreeHandlers(features: Features): HandlersOf<'role' | 'worktree'> {
  const {
    paths,
    store,
    directory,
    worktreeFinder: finder,
    worktreeWatcher: watcher,
    merger,
    remover,
    restorer,
    reviews,
  } = features;
  const { worktrees } = store;

  return {
    'role.list': ({ cwd }, { caller }) => {
      const { roles, problems } = rolesFor(store, paths, folderFrom(caller, cwd));
      return {
        roles: roles.map(({ name, description, backend = null, file = null }) => ({
          name,
          description,
          backend,
          file,
        })),
        problems,
      };
    },

    'worktree.list': async () => {
      await watcher.lookAtAll();
      return watcher.views();
    },
    'worktree.refresh': ({ file }) => {
      for (const worktree of worktrees.all())
        if (isInside(worktree.path, file) || isInside(file, worktree.root)) watcher.markActive(worktree);
      return {};
    },
    'worktree.diff': async (request, { caller }) => {
      const worktree = await finder.present(request, caller);
      const work = await watcher.look(worktree);
      const diff = request.files_only
        ? ''
        : await patchOf(gitIn(worktree.root, caller.env), worktree, work, limitOf('The diff'));
      return { ...watcher.viewOf(worktree), files: work.files, diff, base_commit: work.fork, head: work.head };
    },
    'worktree.read': async ({ id, commit, file }, { caller }) => {
      const root = worktrees.get(id)?.root;
      if (root === undefined) throw new RzError('unknown-target', 'That worktree is no longer known.');
      const bytes = await gitIn(root, caller.env).bytes(['cat-file', 'blob', `${commit}:${file}`], {
        limit: limitOf(file),
      });
      return { base64: bytes.toString('base64') };
    },
    'worktree.branches': async (request, { caller }) => {
      const { root, branch } = await finder.present(request, caller);
      return (await branchesOf(gitIn(root, caller.env))).filter((other) => other !== branch);
    },
    'worktree.review': async (request, call) => {
      const worktree = await finder.present(request, call.caller);
      const reviewer = await directory.agent({ ...request, target: request.reviewer }, call.caller);
      return reviews.ask(worktree, reviewer, request, call);
    },
    'worktree.merge': async (request, call) =>
      merger.merge(await finder.present(request, call.caller), request, contextOf(call, features.clock)),
    'worktree.remove': async (request, { caller }) => {
      const worktree = await finder.present(request, caller);
      if (!remover.isInUseByRun(worktree)) return remover.remove(worktree, caller.env);
      const advice = `let it end, or run "rz runs cancel ${worktree.run_id}"`;
      throw new RzError('refused', `${worktree.name} is in use by a run: ${advice}.`);
    },
    'worktree.restore': (request, { caller }) => restorer.restore(request, caller),
    'worktree.clean': async ({ cwd, dry_run }, { caller }) => {
      const finished = await remover.finishedIn((await locate(gitIn(folderFrom(caller, cwd), caller.env))).root);
      const result: Output<'worktree.clean'> = {
        finished: finished.map(({ name }) => name),
        removed: [],
        problems: [],
      };
      for (const worktree of dry_run ? [] : finished) {
        await remover.remove(worktree, caller.env).then(
          (removal) => result.removed.push(removal),
          (error: unknown) => result.problems.push(messageOf(error)),
        );
      }
      return result;
    },
    'worktree.forget': async ({ target }, { caller }) => {
      await directory.requirePerson(caller, 'delete saved work');
      await remover.forget(finder.removed(target, caller), caller.env);
      return {};
    },
  };
}

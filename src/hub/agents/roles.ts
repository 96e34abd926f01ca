import path from 'node:path';
import type { Paths } from '../../common/paths';
import { oneLine } from '../../common/text';
import { findProject } from '../../config/config';
import { builtInRoles } from '../../config/roles/built-in';
import { readRoles, type Role } from '../../config/roles/role-files';
import { describeFault } from '../../config/yaml-file';
import { RzError } from '../../protocol/errors';
import type { FileProblem } from '../../protocol/model';
import { untrustedFile } from '../base/settings';
import type { Store } from '../base/store/store';

const PROJECT_FOLDERS = ['.rz/roles', '.automaton/roles'];

export interface Roles {
  /** The project's come first, then the person's, then ours. The first of a name counts. */
  roles: Role[];
  problems: FileProblem[];
}

/** Reads the files each time, so that an edit applies to the next agent. */
export function rolesFor(store: Store, paths: Paths, cwd: string): Roles {
  const ofProject = PROJECT_FOLDERS.flatMap((name): Roles[] => {
    const project = findProject(cwd, name);
    if (project === undefined) return [];
    const file = path.join(project, name);
    if (store.trustedFolders.covers(project)) return [readRoles(file)];
    return [{ roles: [], problems: [untrustedFile(file)] }];
  });
  const sources = [...ofProject, readRoles(paths.userRoles), { roles: builtInRoles, problems: [] }];
  const all = sources.flatMap(({ roles }) => roles);
  return {
    roles: all.filter((role, index) => all.findIndex(({ name }) => name === role.name) === index),
    problems: sources.flatMap(({ problems }) => problems),
  };
}

/** By its file's name, or else by what its front matter calls it. */
export function findRole({ roles, problems }: Roles, name: string): Role {
  // Another role of that name must not stand in for one that has a mistake.
  const broken = problems.find(({ file }) => path.basename(file) === `${name}.md`);
  if (broken) throw new RzError('bad-config', `${describeFault(broken)}.`);
  const found =
    roles.find((role) => role.file !== undefined && role.name === name) ??
    roles.find((role) => [role.name, ...role.aliases].includes(name));
  if (found) return found;
  const note = problems[0] ? ` Note ${describeFault(problems[0])}.` : '';
  const known = roles.map((role) => role.name).join(', ');
  throw new RzError('unknown-role', `There is no role "${oneLine(name, 80)}": choose one of ${known}.${note}`);
}

import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { pathsFor } from '../../src/common/paths';
import { root } from './tools';

const folder = path.join(root, 'test/fixtures/stores');

export const releases = readdirSync(folder);

/** Gives the user the store that this release left, and returns them. */
export function withStoreOf(release, user) {
  const database = new DatabaseSync(user.write(pathsFor(user.env).database, ''));
  database.exec(readFileSync(path.join(folder, release), 'utf8'));
  database.close();
  return user;
}

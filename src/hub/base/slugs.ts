import { RzError } from '../../protocol/errors';
import { oneLine } from '../../common/text';

const SLUG_LENGTH = 64;

/** What is left of a name as one part of a branch and of a path. */
export function slugOf(name: string): string {
  const plain = name.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '-').replace(/\.{2,}/g, '.');
  return [...plain]
    .slice(0, SLUG_LENGTH)
    .join('')
    .replace(/^[.-]+|(?:[.-]|\.lock)+$/g, '');
}

export function checkSlug(name: string, what: string): void {
  if (name !== '' && slugOf(name) === name) return;
  const rule = `use up to ${SLUG_LENGTH} letters, digits and "_", with "-" or "." between them`;
  throw new RzError('usage', `${JSON.stringify(oneLine(name, 80))} cannot name ${what}: ${rule}.`);
}

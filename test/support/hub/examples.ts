import { exampleIn } from '../docs';
import { shellWords } from './shell-words';

/** Runs an example of the manual that is made of rz commands, and gives what they print. */
export async function runExample(hub, page, start) {
  const printed = [];
  for (const line of exampleIn(page, start).trim().split('\n'))
    printed.push(await hub.ok(...shellWords(line).slice(1)));
  return printed.join('\n');
}

import { RzError } from '../../protocol/errors';
import { limits } from '../../protocol/limits';
import { HUB, parsePaneName, PERSON } from '../../protocol/names';

type Named = readonly { name: string }[];

const reserved = [PERSON, HUB, 'all'];

export function checkName(name: string, peers: Named): void {
  const fault = faultIn(name);
  if (fault)
    throw new RzError('usage', `${JSON.stringify(name)} cannot name an agent, as it ${fault}: choose another name.`);
  if (peers.some((peer) => peer.name === name)) {
    throw new RzError(
      'name-taken',
      `This session already has an agent named "${name}": choose another name, or close that agent.`,
    );
  }
}

/** `claude`, then `claude-2`, and so on. */
export function freeName(wanted: string, peers: Named): string {
  const base = faultIn(wanted) || wanted.length > limits.nameLength - 5 ? 'agent' : wanted;
  const taken = new Set(peers.map(({ name }) => name));
  let name = base;
  for (let number = 2; taken.has(name); number++) name = `${base}-${number}`;
  return name;
}

function faultIn(name: string): string | undefined {
  if (name.trim() === '') return 'is empty';
  if (name.length > limits.nameLength) return `is longer than ${limits.nameLength} characters`;
  if (/^[-\s]|\s$/.test(name)) return 'starts with "-", or starts or ends with a space';
  if (/\p{Cc}/u.test(name)) return 'holds a control character';
  if (parsePaneName(name) !== undefined) return 'looks like a pane id';
  return reserved.includes(name) ? 'is reserved' : undefined;
}

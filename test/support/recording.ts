import path from 'node:path';
import { root } from './tools';

export const recorderCommand = (box, name) => [
  'node',
  path.join(root, 'test/support/recorder.mjs'),
  path.join(box.folder, `${name}.jsonl`),
];

/** All that the recorder of this name was given, one entry for each Enter. */
export const submitted = (box, name) =>
  (box.read(`${name}.jsonl`) ?? '')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export function unwrap(line) {
  if (!line.startsWith('@@RZ:')) throw new Error(`Not an envelope: ${JSON.stringify(line)}`);
  return JSON.parse(line.slice('@@RZ:'.length));
}

export async function spawnRecorder(box, name) {
  const agent = await box.json('spawn', '--name', name, '--no-bootstrap', ...recorderCommand(box, name));
  await box.untilScreen(name, 'recording');
  const envelopes = () => submitted(box, name).map(unwrap);
  return {
    ...agent,
    envelopes,
    lines: () => submitted(box, name),
    texts: () => envelopes().map(({ kind }) => kind.body?.text ?? kind.body?.message),
  };
}

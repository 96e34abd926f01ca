import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { recorderCommand } from '../support/recording';
import { root, tools } from '../support/tools';
import { now } from './figures';

export const rz = [tools.node, path.join(root, 'dist/rz.js')];

export const numbered = (stem, count) => Array.from({ length: count }, (_, index) => `${stem}${index + 1}`);

export async function startRecorders(box, names, session = 'main') {
  const rows = [];
  for (const name of names) {
    const command = [...recorderCommand(box, name), path.join(box.folder, `${name}.times`)];
    rows.push(await box.ask('agent.spawn', { session, name, command, bootstrap: false, wait_seconds: 0 }));
  }
  for (const name of names) await box.ask('agent.wait', { session, target: name, until: ['unknown'] });
  return rows;
}

/** From the start of `send` until Enter has reached the last of these panes. */
export const untilEnter = (box, names, send) => async (round) => {
  const timesOf = (name) => (box.read(`${name}.times`) ?? '').split('\n').filter(Boolean);
  const before = names.map((name) => timesOf(name).length);
  const startedAt = now();
  await send(round);
  const arrivals = () => names.map((name, index) => timesOf(name)[before[index]]);
  while (arrivals().includes(undefined)) {
    if (now() - startedAt > 30_000) throw new Error('A message did not arrive.');
    await sleep(5);
  }
  return Math.max(...arrivals().map((time) => Number(time) / 1e6)) - startedAt;
};

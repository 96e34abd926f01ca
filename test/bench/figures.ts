import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

const WARM_UPS = 2;
const BETWEEN_MS = 60;

export const now = () => Number(process.hrtime.bigint()) / 1e6;

/** Takes turns between the ways, so that a slow minute hits them all. Each gives its milliseconds. */
export async function measure(rounds, ways) {
  const samples = Object.fromEntries(Object.keys(ways).map((name) => [name, []]));
  for (let round = -WARM_UPS; round < rounds; round++) {
    for (const [name, way] of Object.entries(ways)) {
      const took = await way(round + WARM_UPS);
      if (round >= 0) samples[name].push(took);
      await sleep(BETWEEN_MS);
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, spreadOf(times)]));
}

export function spreadOf(times) {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share) => sorted[Math.ceil(share * sorted.length) - 1];
  return { median: at(0.5), p95: at(0.95) };
}

export const timed = (work) => async (round) => {
  const startedAt = now();
  await work(round);
  return now() - startedAt;
};

/** With as little around it as Node allows. */
export async function runBare(box, [program, ...args], env = {}, input = '') {
  const child = spawn(program, args, {
    cwd: box.project,
    env: { ...box.env, ...env },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  child.stdin.on('error', () => {}).end(input);
  const [code] = await once(child, 'exit');
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} exited with ${code}`);
}

export const ms = ({ median, p95 }) => `${median.toFixed(1)} (${p95.toFixed(1)}) ms`;

export const against = (value, target, unit = '') =>
  `${value.toFixed(2)}${unit}, target ${target}${unit}${value <= target ? '' : ' MISSED'}`;

export function print(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join('   '));
  process.stdout.write(`\n${title}\n${lines.map((line) => `  ${line.trimEnd()}`).join('\n')}\n\n`);
}

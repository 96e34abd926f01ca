import { describeContest } from '../../wording/run-text';
import type { ContestView } from '../../protocol/runs';
import { themeColor } from '../shared/icon';

const PLOT = { left: 52, right: 388, top: 10, bottom: 90 };
const FAILED_Y = PLOT.bottom + 14;
const COLORS = ['blue', 'yellow', 'purple', 'red', 'green', 'foreground'];

const short = (score: number) => String(Number(score.toPrecision(4)));

/** Each attempt's score, and the best so far as a line. */
export function ScoreChart({ task, contest }: { task: string; contest: ContestView }) {
  const { attempts, lower_is_better } = contest;
  const agents = [...new Set(attempts.map(({ agent }) => agent))].sort();
  const colorOf = (agent: string) => themeColor(`charts.${COLORS[agents.indexOf(agent) % COLORS.length]}`);
  const scores = attempts.flatMap(({ score }) => score ?? []);
  const [low, high] = [Math.min(...scores), Math.max(...scores)];
  const xOf = (number: number) =>
    PLOT.left + ((number - 0.5) / Math.max(attempts.length, 4)) * (PLOT.right - PLOT.left);
  const yOf = (score: number) =>
    PLOT.bottom - (high > low ? (score - low) / (high - low) : 0.5) * (PLOT.bottom - PLOT.top);

  let best: number | undefined;
  const record = attempts.map(({ number, score }) => {
    const isFirst = best === undefined;
    if (score !== null) best = Math[lower_is_better ? 'min' : 'max'](best ?? score, score);
    return best === undefined ? '' : isFirst ? `M${xOf(number)},${yOf(best)}` : `H${xOf(number)}V${yOf(best)}`;
  });
  const told = attempts.map(
    ({ number, agent, score, problem, message }) =>
      `Attempt ${number} by ${agent}: ${score ?? problem ?? 'being graded'} (${message})`,
  );
  return (
    <figure class="scores">
      <figcaption>
        <strong>{task}</strong>
        <span class="quiet">{`${describeContest(contest)} · ${lower_is_better ? 'lower' : 'higher'} is better`}</span>
        {agents.map((agent) => (
          <span key={agent} class="legend" style={{ '--mark': colorOf(agent) }}>
            {agent}
          </span>
        ))}
      </figcaption>
      <svg viewBox="0 0 400 126" role="img" aria-label={`Scores of ${task}. ${told.join('. ')}`}>
        {[...new Set(scores.length > 0 ? [low, (low + high) / 2, high] : [])].map((score) => (
          <g key={score}>
            <line x1={PLOT.left} x2={PLOT.right} y1={yOf(score)} y2={yOf(score)} />
            <text class="tick" x={PLOT.left - 6} y={yOf(score) + 3}>
              {short(score)}
            </text>
          </g>
        ))}
        <path class="record" d={record.join('')} />
        {attempts.map(({ number, agent, score, problem }, index) => (
          <g key={number} transform={`translate(${xOf(number)} ${score === null ? FAILED_Y : yOf(score)})`}>
            <title>{told[index]}</title>
            {problem === null ? (
              <circle
                r={number === contest.best ? 5.5 : 3.5}
                style={{ stroke: colorOf(agent), fill: score === null ? 'none' : colorOf(agent) }}
              />
            ) : (
              <path d="M-3,-3L3,3M-3,3L3,-3" style={{ stroke: colorOf(agent) }} />
            )}
          </g>
        ))}
        {attempts
          .filter(({ number }) => number % Math.ceil(attempts.length / 12) === 0)
          .map(({ number }) => (
            <text key={number} x={xOf(number)} y={123}>
              {number}
            </text>
          ))}
      </svg>
    </figure>
  );
}

import type { Activity, Stretch } from '../../protocol/activity';
import { describeTokens, looks } from '../../wording/presentation';
import { count } from '../../common/text';
import type { Agent } from './state';

const RANGES = { 15: 'Last 15 minutes', 60: 'Last hour', 480: 'Last 8 hours', 10080: 'Last week' };
const SHORTEST_MS = 30_000;

interface TimelineProps {
  agents: Agent[];
  activity: Activity | undefined;
  minutes: number;
  onMinutes: (minutes: number) => void;
}

export function Timeline({ agents, activity, minutes, onMinutes }: TimelineProps) {
  const { now = Date.now(), timelines = [], usage } = activity ?? {};
  // A young team fills the width.
  const begun = Math.min(now - SHORTEST_MS, ...timelines.map(({ stretches }) => stretches[0]?.from ?? now));
  const start = Math.max(begun, now - minutes * 60_000);
  const share = (time: number) => (100 * (Math.max(time, start) - start)) / (now - start);
  const clock = (time: number) =>
    new Date(time).toLocaleString(undefined, {
      dateStyle: now - time > 12 * 3_600_000 ? 'short' : undefined,
      timeStyle: 'medium',
    });
  const describe = ({ status, from, to, tokens }: Stretch) =>
    `${clock(from)}: ${looks[status].label} for ${duration((to ?? now) - from)}` +
    (status === 'working' ? `. Tokens: ${describeTokens(tokens)}` : '');

  return (
    <section class="timeline" aria-label="Timeline">
      <div class="section-head">
        <h2>Timeline</h2>
        <span class="legend working">working</span>
        <span class="legend needs-input">waiting for you</span>
        <span class="legend tool">tool</span>
        <select
          aria-label="Time shown"
          value={minutes}
          onChange={(event) => onMinutes(Number(event.currentTarget.value))}
        >
          {Object.entries(RANGES).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </div>
      <div class="lanes" role="group" aria-label="Lanes" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Agent</th>
              <th scope="col" class="axis">
                <span>{clock(start)}</span>
                <span>now</span>
              </th>
              <th scope="col">Turns</th>
              <th scope="col">Tools</th>
              <th scope="col">Tokens</th>
            </tr>
          </thead>
          <tbody>
            {agents.map(({ id, title }) => {
              const { stretches = [], tools = [] } = timelines.find(({ agent }) => agent === id) ?? {};
              const used = usage?.agents.find((agent) => agent.id === id);
              const spent = (status: Stretch['status']) =>
                duration(
                  stretches.reduce(
                    (sum, { from, to, ...other }) =>
                      sum + (other.status === status ? (to ?? now) - Math.max(from, start) : 0),
                    0,
                  ),
                );
              const inWords = `Worked ${spent('working')}, waited ${spent('needs-input')}, used ${count(tools.length, 'tool')}`;
              return (
                <tr key={id}>
                  <th scope="row">{title}</th>
                  <td class="lane">
                    <div role="img" aria-label={inWords}>
                      {stretches.map((stretch, index) => (
                        <span
                          key={index}
                          class={`stretch ${stretch.status}`}
                          title={describe(stretch)}
                          style={{ left: `${share(stretch.from)}%`, right: `${100 - share(stretch.to ?? now)}%` }}
                        />
                      ))}
                      {tools.map(({ at, text }, index) => (
                        <span
                          key={`tool ${index}`}
                          class="tool"
                          title={`${clock(at)}: ${text}`}
                          style={{ left: `${share(at)}%` }}
                        />
                      ))}
                    </div>
                  </td>
                  <td>{used?.turns}</td>
                  <td>{used?.tools}</td>
                  <td class={used?.tokens ? undefined : 'quiet'}>{used && describeTokens(used.tokens)}</td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </section>
  );
}

function duration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

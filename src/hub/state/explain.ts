import { oneLine } from '../../common/text';
import type { Output } from '../../protocol/operations';
import type { Agent } from '../base/store/agents';
import type { Backend } from '../drivers/shared/backend';
import type { Link } from '../drivers/shared/link';
import type { Observation } from './observer';

/** Each source of evidence, in words. */
export function describeEvidence(agent: Agent, seen: Observation, now: number): Output<'agent.explain'>['evidence'] {
  const { pane, title } = seen;
  return {
    pane: pane ? `${pane.state}${pane.exitStatus === undefined ? '' : ` with status ${pane.exitStatus}`}` : 'none',
    screen: describeScreen(seen),
    title: title ? `${title} (${JSON.stringify(pane?.title)})` : 'says nothing',
    hook: describeHooks(agent, now),
  };
}

function describeScreen({ reading, occupant }: Observation): string {
  if (!reading) return occupant.holds === 'shell' ? 'a shell at its prompt' : 'not read';
  if (reading.shows !== 'input')
    return { dialog: 'a dialog', scrollback: 'only earlier output', unknown: 'matches no rule' }[reading.shows];
  const box = reading.draft
    ? `an input box holding ${JSON.stringify(oneLine(reading.draft, 60))}`
    : 'an empty input box';
  const activity = {
    working: 'with signs of work',
    idle: 'with signs of rest',
    unsure: 'with no sign of work or rest',
  };
  return `${box}, ${activity[reading.activity]}${reading.hasFocus ? '' : ', behind a menu'}`;
}

function describeHooks({ hooked, adopted, turn, dialogs }: Agent, now: number): string {
  if (!hooked) return adopted ? 'none, since it was started by hand' : 'none has fired since it started';
  const phase = dialogs ? 'it asked for permission' : turn.phase === 'idle' ? 'no turn is open' : 'a turn is open';
  return `${phase}${turn.activity ? ` (${turn.activity})` : ''}, as of ${Math.round((now - turn.at) / 1000)} s ago`;
}

/** Each source that this agent's CLI has, and what is lost without it. */
export function describeSources(
  agent: Agent,
  { driver }: Backend,
  link: Link | undefined,
): Output<'agent.explain'>['sources'] {
  const inUse = [...(link?.sourcesInUse() ?? []), ...(agent.hooked ? ['hooks'] : []), 'screen'];
  const all = {
    ...(driver && { hooks: 'Replies and whole dialogs need another source, and "rz send --now" waits for the turn.' }),
    ...driver?.sources,
    screen: 'Messages cannot be typed.',
  };
  return Object.entries(all).map(([name, without]) => ({ name, in_use: inUse.includes(name), without }));
}

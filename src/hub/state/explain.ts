import type { Output } from '../../protocol/operations';
import { oneLine } from '../../common/text';
import type { Agent } from '../base/store/agents';
import type { Observation } from './observer';

/** Each source of evidence, in words. */
export function describeEvidence(agent: Agent, seen: Observation): Output<'agent.explain'>['evidence'] {
  const { pane, title } = seen;
  return {
    pane: pane ? `${pane.state}${pane.exitStatus === undefined ? '' : ` with status ${pane.exitStatus}`}` : 'none',
    screen: describeScreen(seen),
    title: title ? `${title} (${JSON.stringify(pane?.title)})` : 'says nothing',
    hook: describeHooks(agent),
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

function describeHooks({ hooked, adopted, turn }: Agent): string {
  if (!hooked) return adopted ? 'none, since it was started by hand' : 'none has fired since it started';
  const phase = { idle: 'no turn is open', working: 'a turn is open', asking: 'it asked for permission' }[turn.phase];
  return `${phase}${turn.activity ? ` (${turn.activity})` : ''}, as of ${Math.round((Date.now() - turn.at) / 1000)} s ago`;
}

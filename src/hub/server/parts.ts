import { buildAgentParts, type Foundations } from './agent-parts';
import { buildRunFeatures, type RunFeatures } from './run-parts';
import { buildTeamFeatures, type TeamFeatures } from './team-parts';

export type Features = TeamFeatures & RunFeatures;

/** Builds the hub's parts. How they affect each other is in wiring.ts. */
export function buildFeatures(foundations: Foundations): Features {
  const team = buildTeamFeatures(buildAgentParts(foundations));
  return { ...team, ...buildRunFeatures(team) };
}

/** Whether the hub is needed even with no client. */
export function hasWork({ store, roster, timers, workspaces, bridges, scheduler }: Features): boolean {
  return (
    store.agents.all().some(({ life }) => life === 'running') ||
    store.messages.recipientsWithPending().some((party) => roster.addressOf(party)) ||
    store.runs.open().length > 0 ||
    scheduler.isSet ||
    timers.isSet ||
    workspaces.isInUse ||
    bridges.isServing
  );
}

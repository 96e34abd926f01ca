import type { Paths } from '../../common/paths';
import type { Clock } from '../base/clock';
import type { Log } from '../base/log';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { Backend } from '../drivers/shared/backend';
import { buildAgentParts } from './agent-parts';
import { buildRunFeatures, type RunFeatures } from './run-parts';
import { buildTeamFeatures, type TeamFeatures } from './team-parts';

/** What the hub is built on. A test gives its own clock and backends. */
export interface Foundations {
  paths: Paths;
  clock: Clock;
  log: Log;
  store: Store;
  zellij: ZellijAccess;
  builtInBackends?: Backend[];
  onStopAsked?: () => void;
}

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

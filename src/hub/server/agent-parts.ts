import type { Paths } from '../../common/paths';
import { Answerer } from '../agents/answerer';
import { DialogKeys } from '../agents/dialog-keys';
import { Interrupter } from '../agents/interrupter';
import { Launcher } from '../agents/launcher';
import { Lifecycle } from '../agents/lifecycle';
import { SpawnPlanner } from '../agents/spawn-planner';
import { TeamNews } from '../agents/team-news';
import type { Clock } from '../base/clock';
import type { Log } from '../base/log';
import { Settings } from '../base/settings';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import { Addressing } from '../delivery/addressing';
import { Broadcaster } from '../delivery/broadcaster';
import { DeliveryQueues } from '../delivery/delivery-queues';
import { Handover } from '../delivery/handover';
import { LoopGuard } from '../delivery/loop-guard';
import { Outbox } from '../delivery/outbox';
import { Outcomes } from '../delivery/outcomes';
import { Pinger } from '../delivery/pinger';
import { Turns } from '../delivery/turns';
import { Backends, checkBackends } from '../drivers/registry';
import type { Backend } from '../drivers/shared/backend';
import { PluginChannels } from '../drivers/shared/plugin-channels';
import { Directory } from '../roster/directory';
import { Naming } from '../roster/naming';
import { Roster } from '../roster/roster';
import { SessionKeeper } from '../roster/session-keeper';
import { SessionStarter } from '../roster/session-starter';
import { AgentStates } from '../state/agent-states';
import { Links } from '../state/links';
import { Observer } from '../state/observer';
import { Reports } from '../state/reports';
import { Rows } from '../state/rows';
import { Sources } from '../state/sources';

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

export type AgentParts = ReturnType<typeof buildAgentParts>;

/** The layers below the features: they keep agents running, and messages moving. */
export function buildAgentParts({ paths, clock, log, store, zellij, builtInBackends }: Foundations) {
  const settings = new Settings(paths.userConfig, store.trustedFolders, (config) =>
    checkBackends(config, builtInBackends),
  );
  const backends = new Backends(settings, builtInBackends);
  const plugins = new PluginChannels(clock, paths.pluginSocket);

  const roster = new Roster(clock, paths, store, backends, zellij);
  const directory = new Directory(store, backends, zellij, roster);
  const starter = new SessionStarter(paths, store, zellij, roster);

  const outcomes = new Outcomes(clock, store, zellij);
  const turns = new Turns(paths, store, backends, outcomes);
  const states = new AgentStates(clock, store, (agent, prompt) => turns.originOf(agent, prompt));
  const links = new Links(clock, paths, log, backends, zellij, roster, plugins);
  const sources = new Sources(clock, paths, log, store, backends, links, states);
  const observer = new Observer(clock, paths, store, backends, zellij, roster, sources);
  const rows = new Rows(clock, store, settings, backends, roster, observer);

  const delivery = { clock, paths, store, zellij, roster, observer, links, states, outcomes };
  const handover = new Handover(paths, store, backends, outcomes);
  const addressing = new Addressing(store, backends, directory);
  const loopGuard = new LoopGuard(clock, store, settings);
  const outbox = new Outbox(clock, store, backends, states, addressing, outcomes, handover, loopGuard);
  const launcher = new Launcher(clock, paths, store, backends, zellij, roster, observer, states);

  return {
    ...delivery,
    ...{ log, settings, backends, plugins, directory, starter, turns, sources, rows, handover, outbox, launcher },
    keeper: new SessionKeeper(store, zellij, roster, starter),
    naming: new Naming(clock, store, zellij, roster),
    reports: new Reports(log, store, zellij, roster, observer),
    queues: new DeliveryQueues(log, backends, delivery),
    broadcaster: new Broadcaster(paths, store, addressing, roster, observer, outbox),
    pinger: new Pinger(store, observer, outbox),
    addressing,
    spawnPlanner: new SpawnPlanner(clock, paths, store, settings, backends),
    lifecycle: new Lifecycle(paths, store, settings, zellij, roster, observer, launcher, starter),
    interrupter: new Interrupter(delivery),
    answerer: new Answerer(paths, backends, observer, links, states, new DialogKeys(zellij, roster, observer)),
    teamNews: new TeamNews(paths, store, backends),
  };
}

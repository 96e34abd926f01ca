import type { Paths } from '../../../common/paths';
import { findProject } from '../../../config/config';
import type { Caller } from '../../../protocol/operations';
import type { Finding } from '../../../protocol/operations/hub';
import type { Settings } from '../../base/settings';
import type { Store } from '../../base/store/store';
import type { ZellijAccess } from '../../base/zellij-access';
import type { Backends } from '../../drivers/registry';
import { catalogueFor } from '../bookmarks/catalogue';
import type { Bridges } from '../bridge/bridges';
import { checkAgentClis, checkHooks } from './agent-checks';
import { findingsOf } from './finding';
import { checkBridge, checkSockets, checkZellij } from './zellij-checks';

interface Examined {
  paths: Paths;
  store: Store;
  settings: Settings;
  backends: Backends;
  zellij: ZellijAccess;
  bridges: Bridges;
}

export async function examine(
  { paths, store, settings, backends, zellij, bridges }: Examined,
  caller: Caller,
): Promise<Finding[]> {
  return [
    ...(await checkZellij(zellij, caller)),
    ...checkSockets(zellij, caller),
    ...(await checkAgentClis(backends, caller)),
    ...checkHooks(paths, store, backends),
    ...(await checkBridge(bridges)),
    ...checkConfig(store, settings, caller),
  ];
}

function checkConfig(store: Store, settings: Settings, caller: Caller): Finding[] {
  const found = findingsOf('Config');
  const faults = [...settings.for(caller.cwd).faults, ...catalogueFor(store, caller, {}).problems];
  const findings = faults.map(({ file, line, severity, message }) =>
    found[severity](message, `Correct line ${line} of ${file}.`),
  );
  const project = findProject(caller.cwd);
  if (project !== undefined && !store.trustedFolders.covers(project))
    findings.push(found.warning(`The config of ${project} is ignored.`, 'Read it, and then run "rz trust" there.'));
  return findings.length > 0 ? findings : [found.ok(`No mistakes. Yours is ${settings.userConfig}.`)];
}

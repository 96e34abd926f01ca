import { findProject } from '../../../config/config';
import type { Caller } from '../../../protocol/operations';
import type { Finding } from '../../../protocol/operations/hub';
import { catalogueFor } from '../bookmarks/catalogue';
import type { Core } from '../../base/core';
import type { Features } from '../../server/parts';
import { checkAgentClis, checkHooks } from './agent-checks';
import { findingsOf } from './finding';
import { checkBridge, checkSockets, checkZellij } from './zellij-checks';

export async function examine(features: Features, caller: Caller): Promise<Finding[]> {
  const { core } = features;
  return [
    ...(await checkZellij(core, caller)),
    ...checkSockets(core, caller),
    ...(await checkAgentClis(core, caller)),
    ...checkHooks(core),
    ...(await checkBridge(features)),
    ...checkConfig(core, caller),
  ];
}

function checkConfig(core: Core, caller: Caller): Finding[] {
  const found = findingsOf('Config');
  const faults = [...core.settings.for(caller.cwd).faults, ...catalogueFor(core, caller, {}).problems];
  const findings = faults.map(({ file, line, severity, message }) =>
    found[severity](message, `Correct line ${line} of ${file}.`),
  );
  const project = findProject(caller.cwd);
  if (project !== undefined && !core.store.trustedFolders.covers(project))
    findings.push(found.warning(`The config of ${project} is ignored.`, 'Read it, and then run "rz trust" there.'));
  return findings.length > 0 ? findings : [found.ok(`No mistakes. Yours is ${core.paths.userConfig}.`)];
}

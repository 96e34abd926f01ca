import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { execa } from 'execa';
import { detachedEnvironment } from '../../../common/environment';
import type { Paths } from '../../../common/paths';
import { count } from '../../../common/text';
import type { Caller } from '../../../protocol/operations';
import type { Finding } from '../../../protocol/operations/hub';
import { compareVersions } from '../../../protocol/version';
import { findProgram } from '../../../zellij/find-program';
import { agentParty } from '../../base/store/party';
import type { Store } from '../../base/store/store';
import { DEMO_BACKEND, type Backends } from '../../drivers/registry';
import type { Backend } from '../../drivers/shared/backend';
import { findingsOf } from './finding';
import { canWriteIn } from './zellij-checks';

const VERSION_WITHIN_MS = 20_000;

/** It runs only what the person's own config names, and not in the project's folder. */
export function checkAgentClis(backends: Backends, caller: Caller): Promise<Finding[]> {
  const real = backends.in(undefined).filter(({ id }) => id !== DEMO_BACKEND);
  return Promise.all(real.map((backend) => checkCli(backend, caller)));
}

async function checkCli({ name, spawn, testedVersion, programs }: Backend, { env }: Caller): Promise<Finding> {
  const found = findingsOf(name);
  const [program = ''] = spawn.cmd;
  const binary = findProgram(program, env.PATH ?? '', homedir());
  if (!binary) return found.note('It is not installed.', `To use it, install it so that "${program}" is on PATH.`);
  // A wrapper would give its own version.
  if (!testedVersion || !programs.some((own) => binary.endsWith(`/${own}`))) return found.ok(`At ${binary}.`);

  const { stdout } = await execa(binary, ['--version'], {
    cwd: homedir(),
    env: detachedEnvironment(env),
    extendEnv: false,
    stdin: 'ignore',
    timeout: VERSION_WITHIN_MS,
    killSignal: 'SIGKILL',
    reject: false,
  });
  const version = /\d+\.\d+\.\d+/.exec(stdout ?? '')?.[0];
  if (!version)
    return found.error(`${binary} did not give its version.`, `Run "${program} --version", or install it again.`);
  const text = `Version ${version}, at ${binary}. Version ${testedVersion} was tested.`;
  const order = compareVersions(version, testedVersion);
  if (order === 0) return found.ok(text);
  return order < 0
    ? found.warning(text, `Update it to ${testedVersion} or later.`)
    : found.note(text, `If "rz explain" cannot read its screen, update Zellij Agents, or go back to ${testedVersion}.`);
}

export function checkHooks(paths: Paths, store: Store, backends: Backends): Finding[] {
  const found = findingsOf('Hooks');
  if (!existsSync(paths.hookScript) || !existsSync(paths.hookSpool) || !canWriteIn(paths.hookSpool)) {
    const fix = `Make ${paths.state} writable, and run "rz hub stop". The next command puts them back.`;
    return [found.error('The hook script or its folder of events is missing, or cannot be written to.', fix)];
  }
  const agents = store.agents.all().filter((agent) => agent.life === 'running' && backends.of(agent).driver);
  const findings = agents.flatMap(({ id, name, adopted, hooked, transcript_at, launched_at, session_id }) => {
    if (adopted && transcript_at !== undefined) return [];
    if (adopted) {
      const text = `${name} was started by hand, so it has none, and its replies are not collected.`;
      return found.note(text, 'Exit it, and take its conversation over with "rz adopt".');
    }
    const hasHadPrompt = store.messages
      .history(session_id, agentParty(id), { last: 20 })
      .some(({ recipient, state, ts }) => recipient === agentParty(id) && state === 'delivered' && ts > launched_at);
    const fix = `See that its own settings do not turn hooks off, and run "rz restart ${name}".`;
    return hooked || !hasHadPrompt ? [] : found.warning(`${name} has had a message, but no hook has fired.`, fix);
  });
  const working = count(agents.filter(({ hooked }) => hooked).length, 'running agent');
  return findings.length > 0 ? findings : [found.ok(`They are in place, and have fired for ${working}.`)];
}

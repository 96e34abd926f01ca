import { mkdirSync } from 'node:fs';
import { replaceFile } from '../base/agent-files';
import { hookScript } from '../drivers/shared/hook-script';
import { dispatcher } from './dispatch';
import { createHandlers } from './handlers';
import type { Foundations } from './agent-parts';
import { buildFeatures } from './parts';
import { answerPipeCall } from './pipe-calls';
import { startFeatures } from './wiring';

/** Starts all of the hub but its socket. */
export async function startHub(foundations: Foundations) {
  const { paths, log, zellij } = foundations;
  mkdirSync(paths.hookSpool, { recursive: true });
  const writeHookScript = () => replaceFile(paths.hookScript, hookScript(paths, zellij.hubVariables));
  zellij.on('changed', writeHookScript);
  writeHookScript();

  const parts = buildFeatures(foundations);
  await parts.plugins.start();
  const stop = startFeatures(parts);
  const dispatch = dispatcher(
    createHandlers(parts, () => foundations.onStopAsked?.()),
    { log, paths },
  );
  parts.bridges.on('call', (session, call) => void answerPipeCall(parts, dispatch, session, call));
  return { dispatch, parts, stop };
}

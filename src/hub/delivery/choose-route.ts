import type { OwnKeys, Prompter } from '../drivers/shared/link';
import { isSmall } from '../state/look';
import { whyNotReady, type Situation } from './gate';

export type RouteChoice = { route: 'keys' | 'channel' } | { route: 'none'; reason: string };

export interface RouteFacts {
  name: string;
  seen: Situation['seen'];
  ownKeys: OwnKeys | undefined;
  prompter: Prompter | undefined;
  isCommand: boolean;
  isFromPerson: boolean;
  /** Zellij's command line would scroll the pane that the person is looking at to its bottom. */
  wouldDisturb: boolean;
}

/** Typing where that can be verified, and else the CLI's own prompt channel. */
export function chooseRoute({
  name,
  seen,
  ownKeys,
  prompter,
  isCommand,
  isFromPerson,
  wouldDisturb,
}: RouteFacts): RouteChoice {
  const obstacle =
    whyNotReady(name, seen) ?? (ownKeys?.obstacle && `Nothing can be typed into ${name}: ${ownKeys.obstacle}.`);
  const keys: RouteChoice = obstacle ? { route: 'none', reason: obstacle } : { route: 'keys' };
  const isVerifiable = !obstacle && !ownKeys && !isSmall(seen);
  if (!prompter || (isCommand && !prompter.runCommand)) return keys;
  if (prompter.refusal === undefined) return { route: isVerifiable && !wouldDisturb ? 'keys' : 'channel' };
  // Typing in place of a channel that refuses on purpose is for the person's own words alone.
  return isVerifiable || (isFromPerson && !obstacle)
    ? keys
    : { route: 'none', reason: `${name} ${prompter.refusal}`.replace(/\.?$/, '.') };
}

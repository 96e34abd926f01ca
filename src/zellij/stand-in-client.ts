import { execa } from 'execa';
import { RzError } from '../protocol/errors';
import { shellQuote } from '../common/text';
import type { CommandLine } from './command-line';
import { findProgram } from './find-program';
import { killGroup } from './process-group';

const SIZE = 'rows 50 cols 200';
const LIFETIME_SECONDS = 60;
// More than a client prints by itself, before the server has sent it a screen.
const DRAWN_BYTES = 5000;

interface StandIn {
  /** Resolves once it has been sent a screen, or has ended. */
  settled: Promise<unknown>;
  hasEnded: () => boolean;
  detach: () => void;
}

/** Closing the terminal must only detach, whatever the person's config says. */
export const attachArguments = (session: string): string[] => [
  'attach',
  session,
  'options',
  '--on-force-close',
  'detach',
];

/**
 * Attaches an invisible client. With nobody attached, Zellij starts the process of a new tab but makes no pane for it.
 */
export function attachStandIn(zellij: CommandLine, session: string): StandIn {
  const script = findProgram('script', `${zellij.env.PATH ?? ''}:/usr/bin`, '/');
  if (!script) {
    throw new RzError(
      'missing-program',
      'Opening a pane in a session that nobody is attached to needs the "script" program: install util-linux, or attach first.',
    );
  }
  // The pipe keeps script's end-of-input, a Ctrl+D, from reaching a pane. The sleep ends a client whose hub has died.
  const attach = [zellij.binary, ...attachArguments(session)].map(shellQuote).join(' ');
  const command = `stty ${SIZE}; (sleep ${LIFETIME_SECONDS}; kill 0) | ${attach}`;
  const args =
    process.platform === 'linux' ? ['-qfc', command, '/dev/null'] : ['-q', '/dev/null', '/bin/sh', '-c', command];
  const client = execa(script, args, {
    env: { ...zellij.env, SHELL: '/bin/sh', TERM: 'xterm-256color' },
    extendEnv: false,
    stdio: ['ignore', 'pipe', 'ignore'],
    buffer: false,
    detached: true,
    reject: false,
  });
  let hasEnded = false;
  void client.then(() => (hasEnded = true));
  let bytes = 0;
  const drawn = new Promise((resolve) =>
    client.stdout.on('data', ({ length }: Buffer) => (bytes += length) > DRAWN_BYTES && resolve(undefined)),
  );
  return {
    settled: Promise.race([drawn, client]),
    hasEnded: () => hasEnded,
    detach: () => void (hasEnded || killGroup(client.pid)),
  };
}

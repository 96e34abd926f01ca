import * as z from 'zod';
import { ESCAPE, usualEvents, usualTyping, type Backend } from '../shared/backend';
import { hookReader, usualHooks } from '../shared/hook-payload';
import { optionalCount, tokenCount, type TranscriptFormat } from '../shared/token-use';
import { isHeadless, launch } from './launch';
import { OpenCodeLink } from './link';
import { readReport } from './reports';
import { screen } from './screen';
import { sources } from './sources';

const cache = z.object({ read: tokenCount, write: tokenCount });

const transcript: TranscriptFormat = {
  hint: '"tokens"',
  record: z
    .object({
      id: z.string(),
      at: z.number(),
      tokens: z.object({ input: tokenCount, output: tokenCount, reasoning: optionalCount, cache }),
    })
    .transform(({ id, at, tokens: { input, output, reasoning, cache } }) => ({
      key: id,
      at,
      input: input + cache.read + cache.write,
      cached: cache.read,
      output: output + reasoning,
    })),
};

export const opencode: Backend = {
  id: 'opencode',
  name: 'OpenCode',
  programs: ['opencode', '.opencode', 'opencode.exe'],
  packageName: 'opencode-ai',
  testedVersion: '1.19.5',
  spawn: { cmd: ['opencode'], env: {} },
  screen,
  typing: {
    ...usualTyping,
    // It drops an Enter now and then, while it is loading a resumed conversation.
    resubmit_after_ms: 3000,
    mode_keys: '\t',
    interrupt_keys: [ESCAPE, ESCAPE],
    commands: 'agents clear compact exit export help init models new redo review sessions status undo'.split(' '),
  },
  commandFiles: [
    {
      folders: ['.opencode', '~/.config/opencode'].flatMap((folder) => [`${folder}/command`, `${folder}/commands`]),
      file: /^([^/]+)\.md$/,
    },
  ],
  driver: {
    launch,
    // An agent that an earlier release started has a plugin that speaks the usual hook format.
    readHook: (payload, ticket) => [...readReport(payload), ...hookReader(usualHooks)(payload, ticket)],
    connect: (context) => new OpenCodeLink(context),
    sources,
    isHeadless,
    ...usualEvents,
    resumes: true,
    transcript,
  },
};

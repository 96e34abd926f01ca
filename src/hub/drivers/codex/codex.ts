import { SHIFT_TAB, usualEvents, usualTyping, type Backend } from '../shared/backend';
import { isHeadless } from './arguments';
import { readHook } from './hooks';
import { launch } from './launch';
import { CodexLink } from './link';
import { tokenRecords } from './rollout-records';
import { screenRules } from './screen-rules';
import { sources } from './sources';

export const codex: Backend = {
  id: 'codex',
  name: 'Codex',
  programs: ['codex'],
  packageName: '@openai/codex',
  testedVersion: '0.177.3',
  spawn: { cmd: ['codex'], env: {} },
  screen: screenRules,
  typing: {
    ...usualTyping,
    mode_keys: SHIFT_TAB,
    commands: 'clear compact diff exit fork init mcp model new permissions plan quit resume review skills status'.split(
      ' ',
    ),
  },
  driver: {
    launch,
    readHook,
    connect: (context) => new CodexLink(context),
    sources,
    isHeadless,
    ...usualEvents,
    sandboxBlocksRz: true,
    resumes: true,
    transcript: tokenRecords,
  },
};

import { SHIFT_TAB, usualEvents, usualTyping, type Backend } from '../shared/backend';
import { readHook } from './hooks';
import { isHeadless, launch } from './launch';
import { ClaudeLink } from './link';
import { CTRL_C } from './own-keys';
import { screenRules } from './screen';
import { sources } from './sources';
import { tokenFormat } from './tokens';

export const claude: Backend = {
  id: 'claude',
  name: 'Claude Code',
  programs: ['claude', 'claude.exe'],
  packageName: '@anthropic-ai/claude-code',
  testedVersion: '2.1.357',
  spawn: { cmd: ['claude'], env: {} },
  screen: screenRules,
  typing: {
    ...usualTyping,
    mode_keys: SHIFT_TAB,
    clear_keys: CTRL_C,
    collapsing_suffix: '\n\n\n',
    attaches_mentions: true,
    commands: (
      'add-dir agents clear compact config context cost doctor effort exit export help hooks init mcp memory model' +
      ' permissions plan resume review rewind security-review skills status usage'
    ).split(' '),
  },
  commandFiles: [
    { folders: ['.claude/commands', '~/.claude/commands'], file: /^(.+)\.md$/ },
    { folders: ['.claude/skills', '~/.claude/skills'], file: /^([^/]+)\/SKILL\.md$/ },
  ],
  driver: {
    launch,
    readHook,
    connect: (context) => new ClaudeLink(context),
    sources,
    isHeadless,
    suspended: /Claude Code (?:is|has been) suspended\./,
    ...usualEvents,
    resumes: true,
    transcript: tokenFormat,
  },
};

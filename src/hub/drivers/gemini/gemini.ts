import { SHIFT_TAB, usualTyping, type Backend } from '../shared/backend';
import { tokenFormat } from './chat';
import { hookPayload, Hooks } from './hooks';
import { isHeadless, launch } from './launch';
import { CHAT_FILE, GeminiLink } from './link';
import { screenRules } from './screen';

export const gemini: Backend = {
  id: 'gemini',
  name: 'Gemini CLI',
  programs: ['gemini'],
  packageName: '@google/gemini-cli',
  testedVersion: '0.72.0',
  spawn: { cmd: ['gemini'], env: {} },
  screen: screenRules,
  typing: {
    ...usualTyping,
    mode_keys: SHIFT_TAB,
    submit_delay_ms: 120,
    // It drops an Enter or a paste now and then, while it is loading a resumed conversation.
    resubmit_after_ms: 3000,
    // One line of 50 KB hangs it.
    max_paste_bytes: 8000,
    attaches_mentions: true,
    commands: (
      'about chat clear compact compress directory extensions help init mcp memory model plan quit restore resume' +
      ' settings stats tools'
    ).split(' '),
  },
  misreadsLateAnswers: true,
  commandFiles: [{ folders: ['.gemini/commands', '~/.gemini/commands'], file: /^(.+)\.toml$/ }],
  driver: {
    launch,
    isHeadless,
    // Only for an agent that has stopped since, and so has no link.
    readHook(raw, ticket) {
      const payload = hookPayload.safeParse(raw).data;
      return payload ? new Hooks().read(payload, ticket, { chat: undefined, mayRejectAnswers: () => false }) : [];
    },
    connect: (context) => new GeminiLink(context),
    sources: {
      [CHAT_FILE]:
        'A reply may repeat parts of its turn, tokens are not counted, and one that was started by hand gives no replies. ' +
        'In a small pane that has a name, an Escape is not noticed.',
    },
    handoverEvent: 'AfterTool',
    newsEvent: 'BeforeAgent',
    resumes: true,
    transcript: tokenFormat,
  },
};

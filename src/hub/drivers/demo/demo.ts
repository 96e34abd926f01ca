import { usualTyping, type Backend } from '../shared/backend';
import { hookReader, usualHooks } from '../shared/hook-payload';

export const demo: Backend = {
  id: 'demo',
  name: 'Demo agent',
  programs: ['demo-agent'],
  spawn: { cmd: ['rz', 'demo-agent'], env: {} },
  screen: {
    input: { prompt: /^demo> ?/, above: /^┄{8}/, below: /^┄{8}/ },
    footer_lines: 1,
    collapsed_paste: /\[\d+ characters\]/,
    working: /^working/m,
    dialog: /^Allow it\?.*$(?![^])/m,
    choices: { top: /^┄{8}/, mark: '>' },
  },
  typing: { ...usualTyping, commands: ['clear', 'compact'] },
  integration: {
    launch: ({ args, hookCommand }) => ({ args, env: { RZ_DEMO_HOOK: hookCommand } }),
    readHook: hookReader(usualHooks),
    resumes: false,
  },
};

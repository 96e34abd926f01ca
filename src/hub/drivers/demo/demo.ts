import { usualTyping, type Backend } from '../shared/backend';
import { hookReader, usualHooks, type HookReaders } from '../shared/hook-payload';

const hooks: HookReaders = {
  ...usualHooks,
  PermissionRequest: ({ tool_input }, key) => {
    const text = `The demo agent wants to ${String(tool_input?.description)}.`;
    return [{ type: 'dialog', dialog: { key, kind: 'permission', parts: [{ text, choices: ['Yes', 'No'] }] } }];
  },
};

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
    idle: /^ready/m,
    dialog: /^Allow it\?.*$(?![^])/m,
    choices: { top: /^┄{8}/, mark: '>' },
  },
  typing: { ...usualTyping, commands: ['clear', 'compact'] },
  driver: {
    launch: ({ args, hookCommand }) => ({ args, env: { RZ_DEMO_HOOK: hookCommand } }),
    readHook: hookReader(hooks),
    resumes: false,
  },
};

import { expect } from 'vitest';
import { ESCAPE, SHIFT_TAB, type Profile } from './profile';

const plansIn = (box) => `${box.project}/plans`;

export const gemini: Profile = {
  id: 'gemini',
  route: 'pipe',
  install(box, { url, key }, settings = {}) {
    const all = {
      security: { auth: { selectedType: 'gemini-api-key' } },
      privacy: { usageStatisticsEnabled: false },
      model: { name: 'gemini-2.5-flash' },
      ...settings,
      general: { enableAutoUpdate: false, ...settings.general },
    };
    box.write('home/.gemini/settings.json', JSON.stringify(all));
    box.write('home/.gemini/trustedFolders.json', JSON.stringify({ [box.project]: 'TRUST_FOLDER' }));
    return { GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: key };
  },
  args: [],
  headlessArgs: (prompt) => ['-p', prompt],
  interrupt: { keys: [ESCAPE] },
  pasteLimit: 8000,
  readLongMessage: ({ id }) => ({ run: `rz show ${id}` }),
  runUnasked: (command) => ({ run: command }),
  trust: {
    choice: 'trust folder',
    check: (box) => expect(box.read('home/.gemini/trustedFolders.json')).not.toContain('TRUST_PARENT'),
  },
  ownSettings: {
    'vim mode': { settings: { general: { vimMode: true } }, afterStart: ({ box }) => box.type('main', ESCAPE) },
    'Enter as a new line': {
      files: {
        'home/.gemini/keybindings.json': JSON.stringify([
          { command: '-input.submit', key: 'enter' },
          { command: 'input.newline', key: 'enter' },
          { command: 'input.submit', key: 'ctrl+q' },
        ]),
      },
    },
    display: {
      settings: { ui: { hideFooter: true, hideWindowTitle: true, useBackgroundColor: false, loadingPhrases: 'off' } },
    },
  },
  hooksOff: { settings: { hooksConfig: { enabled: false } } },
  strictRules: {
    files: {
      'home/.gemini/policies/own.toml': '[[rule]]\ntoolName = "write_file"\ndecision = "deny"\npriority = 900\n',
    },
  },
  stopHook: (command) => ({ settings: { hooks: { AfterAgent: [{ hooks: [{ type: 'command', command }] }] } } }),
  menus: { '/model': /model/i },
  question: {
    hasMultiple: true,
    orders({ text, choices, multiple }) {
      const options = choices.map((label) => ({ label, description: 'A choice' }));
      const questions = [{ question: text, header: 'Choice', type: 'choice', options, multiSelect: multiple }];
      return { call: { name: 'ask_user', input: { questions } } };
    },
  },
  plan: {
    setUp: { args: ['--approval-mode', 'plan'], settings: { general: { plan: { directory: 'plans' } } } },
    orders(plan, box) {
      box.write(`${plansIn(box)}/plan.md`, plan);
      return [{ call: { name: 'exit_plan_mode', input: { plan_filename: 'plan.md' } } }];
    },
    approve: /^Yes/,
  },
  backgroundCommand: (command) => ({ call: { name: 'run_shell_command', input: { command, is_background: true } } }),
  modes: {
    setUp: { args: ['--approval-mode', 'auto_edit'] },
    change: ({ box }) => box.type('main', SHIFT_TAB),
    mode: /plan/i,
  },
  refusals: {
    key: { status: 401, error: { code: 401, status: 'UNAUTHENTICATED', message: 'API key not valid.' } },
    limit: {
      status: 429,
      error: { code: 429, status: 'RESOURCE_EXHAUSTED', message: 'You exceeded your quota, limit: 0' },
    },
  },
  giveUpAtLimit: /^Stop/,
  limits: ({ off }) =>
    off
      ? {
          facts: ['context'],
          tokens: true,
          replyByHand: /started by hand, and no/,
          causeOfNoReply: /did not say why/,
          replyWithoutHooks: /hook|chat|source/i,
        }
      : {},
};

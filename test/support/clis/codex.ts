import { stringify } from 'smol-toml';
import { ESCAPE, SHIFT_TAB, type Profile } from './profile';

const toPlanMode = ({ box }) => box.type('main', SHIFT_TAB);
const planning = { afterStart: toPlanMode };

export const codex: Profile = {
  id: 'codex',
  route: 'cli',
  install(box, { url, key }, settings) {
    const scripted = {
      name: 'scripted',
      base_url: `${url}/v1`,
      env_key: 'SCRIPTED_KEY',
      wire_api: 'responses',
      request_max_retries: 0,
      stream_max_retries: 0,
    };
    const config = {
      model_provider: 'scripted',
      check_for_update_on_startup: false,
      analytics: { enabled: false },
      model_providers: { scripted },
      projects: { [box.project]: { trust_level: 'trusted' } },
      ...settings,
    };
    box.write('home/.codex/config.toml', stringify(config));
    return { SCRIPTED_KEY: key };
  },
  args: [],
  headlessArgs: (prompt) => ['exec', prompt],
  interrupt: { keys: [ESCAPE] },
  pasteLimit: 64_000,
  readLongMessage: ({ file }) => ({ read: file }),
  runUnasked: (command) => ({ sandboxed: command }),
  sandboxBlocksRz: true,
  trust: { choice: 'trust' },
  ownSettings: {
    'vim mode': { settings: { tui: { vim_mode_default: true } } },
    'Enter as a new line': {
      settings: { tui: { keymap: { composer: { submit: 'ctrl-j' }, editor: { insert_newline: 'enter' } } } },
    },
    'display and effort': {
      settings: {
        model_reasoning_effort: 'low',
        tui: { animations: false, alternate_screen: 'never', status_line: ['current-dir'], terminal_title: [] },
      },
    },
  },
  hooksOff: { settings: { features: { hooks: false } } },
  strictRules: { settings: { sandbox_mode: 'read-only' } },
  menus: { '/model': /model/i },
  question: {
    setUp: planning,
    hasMultiple: false,
    orders({ text, choices }) {
      const options = choices.map((label) => ({ label, description: 'A choice' }));
      const questions = [{ id: 'choice', header: 'Choice', question: text, options }];
      return { call: { name: 'request_user_input', input: { questions } } };
    },
  },
  plan: { setUp: planning, orders: (plan) => [{ say: `<proposed_plan>\n${plan}\n</proposed_plan>` }], approve: /^Yes/ },
  backgroundCommand: (command) => ({ sandboxed: command }),
  modes: { setUp: {}, change: toPlanMode, mode: /plan/i },
  refusals: {
    key: { status: 401, error: { code: 'invalid_api_key', message: 'Incorrect API key provided.' } },
    limit: { status: 429, error: { type: 'usage_limit_reached', message: 'The usage limit has been reached' } },
  },
  limits: () => ({}),
};

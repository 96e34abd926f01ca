import { createHash } from 'node:crypto';
import path from 'node:path';
import { stringify } from 'smol-toml';
import { ESCAPE, SHIFT_TAB, type Profile } from './profile';

/** Codex ignores the key until it has loaded, which its footer shows by naming the model. */
async function toPlanMode({ box }) {
  await box.untilScreen('main', /GPT-\S+ \w+ ·/);
  await box.type('main', SHIFT_TAB);
  await box.untilScreen('main', /Plan mode \(/);
}
const planning = { afterStart: toPlanMode };

/** As if the person had reviewed their Stop hook. */
function withTrust({ Stop }, configFile) {
  const hooks = Stop[0].hooks.map(({ command }) => ({ async: false, command, timeout: 600, type: 'command' }));
  const hash = createHash('sha256')
    .update(JSON.stringify({ event_name: 'stop', hooks }))
    .digest('hex');
  return { Stop, state: { [`${configFile}:stop:0:0`]: { trusted_hash: `sha256:${hash}` } } };
}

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
    const configFile = path.join(box.folder, 'home/.codex/config.toml');
    const config = {
      model_provider: 'scripted',
      check_for_update_on_startup: false,
      analytics: { enabled: false },
      model_providers: { scripted },
      projects: { [box.project]: { trust_level: 'trusted' } },
      ...settings,
      hooks: settings?.hooks && withTrust(settings.hooks, configFile),
    };
    box.write(configFile, stringify(config));
    return { SCRIPTED_KEY: key };
  },
  args: [],
  headlessArgs: (prompt) => ['exec', prompt],
  interrupt: { keys: [ESCAPE] },
  joinsTypedAhead: true,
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
  stopHook: (command) => ({ settings: { hooks: { Stop: [{ hooks: [{ type: 'command', command }] }] } } }),
  menus: { '/model': /model/i, '/status': /Session status/ },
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
  limits: ({ off }) => (off === 'rollout' ? { replyByHand: /started by hand, and no transcript/ } : {}),
};

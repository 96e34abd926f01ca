import { ESCAPE, type Profile } from './profile';

const TOO_SMALL = /too small/;
const NO_REPLY = /text of its turn cannot be collected/;

const withKeys = (keybinds) => ({ files: { 'home/.config/opencode/tui.json': JSON.stringify({ keybinds }) } });

const task = (prompt, more = {}) => ({
  call: { name: 'task', input: { description: 'Look', prompt, subagent_type: 'general', ...more } },
});

export const opencode: Profile = {
  id: 'opencode',
  route: 'pipe',
  install(box, { url, key }, settings) {
    const config = {
      model: 'anthropic/claude-sonnet-4-5',
      provider: { anthropic: { options: { baseURL: `${url}/v1`, apiKey: key } } },
      permission: { bash: 'ask' },
      ...settings,
    };
    box.write('home/.config/opencode/opencode.json', JSON.stringify(config));
    // Otherwise each start waits 70 seconds for a package install to fail.
    box.write('home/.npmrc', 'offline=true\nfetch-retries=0\n');
    return {
      OPENCODE_DISABLE_AUTOUPDATE: '1',
      OPENCODE_DISABLE_MODELS_FETCH: '1',
      OPENCODE_EXPERIMENTAL_BACKGROUND_SUBAGENTS: '1',
    };
  },
  args: [],
  headlessArgs: (prompt) => ['run', prompt],
  interrupt: { keys: [ESCAPE, ESCAPE], between: /again to interrupt/ },
  joinsTypedAhead: true,
  pasteLimit: 64_000,
  readLongMessage: ({ file }) => ({ read: file }),
  runUnasked: (command) => ({ run: command }),
  ownSettings: {
    'Enter as a new line, and another key to interrupt': withKeys({
      input_submit: 'ctrl+j',
      input_newline: 'return',
      session_interrupt: 'ctrl+g',
    }),
  },
  hooksOff: { env: { OPENCODE_PURE: '1' } },
  strictRules: { settings: { permission: { bash: 'deny', edit: 'deny' } } },
  menus: { '/status': /Status|MCP/ },
  question: {
    hasMultiple: true,
    orders({ text, choices, multiple }) {
      const options = choices.map((label) => ({ label, description: 'A choice' }));
      return {
        call: { name: 'question', input: { questions: [{ question: text, header: 'Choice', options, multiple }] } },
      };
    },
  },
  plan: {
    setUp: { env: { OPENCODE_EXPERIMENTAL_PLAN_MODE: '1' }, args: ['--agent', 'plan'] },
    orders: (content) => [
      ({ body }) => {
        const [filePath] = /\/[^\s"]+\/plans\/\d[\w-]+\.md/.exec(JSON.stringify(body));
        return { call: { name: 'write', input: { filePath, content } } };
      },
      { call: { name: 'plan_exit', input: {} } },
    ],
    approve: /^Yes/,
  },
  subagent: (prompt) => task(prompt),
  backgroundSubagent: (prompt) => task(prompt, { background: true }),
  modes: { setUp: {}, change: ({ box }) => box.type('main', '\t'), mode: /^plan$/ },
  refusals: {
    key: { status: 401, error: { type: 'authentication_error', message: 'invalid x-api-key' } },
    limit: { status: 402, error: { type: 'billing_error', message: 'Your credit balance is too low.' } },
  },
  limits: ({ off, rows }) => ({
    ...(off === 'database' && { replyByHand: NO_REPLY, replyWithoutHooks: NO_REPLY }),
    ...(rows === 8 && {
      firstMessageWithoutHooks: TOO_SMALL,
      firstMessage: off === 'tui-plugin' ? TOO_SMALL : undefined,
    }),
  }),
};

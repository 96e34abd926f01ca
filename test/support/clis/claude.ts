import { ESCAPE, SHIFT_TAB, type Profile } from './profile';

const noRetry = { 'x-should-retry': 'false' };

const subagent = (prompt, run_in_background) => ({
  call: { name: 'Agent', input: { description: 'Look', prompt, subagent_type: 'general-purpose', run_in_background } },
});

export const claude: Profile = {
  id: 'claude',
  route: 'cli',
  install(box, { url, key }, settings) {
    const state = {
      hasCompletedOnboarding: true,
      customApiKeyResponses: { approved: [key.slice(-20)] },
      projects: { [box.project]: { hasTrustDialogAccepted: true } },
    };
    box.write('home/.claude.json', JSON.stringify(state));
    if (settings) box.write('home/.claude/settings.json', JSON.stringify(settings));
    return {
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_API_KEY: key,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      DISABLE_AUTOUPDATER: '1',
      // The scripted model does not search for tools.
      ENABLE_TOOL_SEARCH: 'false',
    };
  },
  // It starts in auto mode, which shows no permission dialogs.
  args: ['--permission-mode', 'manual'],
  headlessArgs: (prompt) => ['-p', prompt],
  interrupt: { keys: [ESCAPE] },
  pasteLimit: 64_000,
  readLongMessage: ({ file }) => ({ read: file }),
  runUnasked: (command) => ({ run: command }),
  trust: { choice: 'yes' },
  ownSettings: {
    'vim mode and a status line': {
      settings: { editorMode: 'vim', statusLine: { type: 'command', command: 'echo my own status line' } },
      afterStart: ({ box }) => box.type('main', ESCAPE),
    },
    'Enter as a new line': {
      files: {
        'home/.claude/keybindings.json': JSON.stringify({
          bindings: [{ context: 'Chat', bindings: { enter: 'chat:newline', 'ctrl+j': 'chat:submit' } }],
        }),
      },
    },
    'display and effort': {
      settings: { effortLevel: 'low', prefersReducedMotion: true, spinnerTipsEnabled: false, verbose: true },
      env: { CLAUDE_CODE_DISABLE_TERMINAL_TITLE: '1', CLAUDE_CODE_DISABLE_ALTERNATE_SCREEN: '1' },
    },
  },
  abortsSilentTools: { env: { CLAUDE_CODE_MCP_TOOL_IDLE_TIMEOUT: '20000' } },
  hooksOff: { settings: { disableAllHooks: true } },
  strictRules: { settings: { permissions: { deny: ['Edit', 'Write'] } } },
  stopHook: (command) => ({ settings: { hooks: { Stop: [{ hooks: [{ type: 'command', command }] }] } } }),
  startNotice: {
    env: { ANTHROPIC_API_KEY: 'sk-ant-another-made-up-key-not-approved' },
    shows: /API key/,
    choice: 'yes',
  },
  menus: { '/status': /Status|Version/, '/cost': /Usage|cost/i },
  suspends: true,
  question: {
    hasMultiple: true,
    orders({ text, choices, multiple }) {
      const options = choices.map((label) => ({ label, description: 'A choice' }));
      const questions = [{ question: text, header: 'Choice', options, multiSelect: multiple }];
      return { call: { name: 'AskUserQuestion', input: { questions } } };
    },
  },
  plan: {
    setUp: { args: ['--permission-mode', 'plan'] },
    // It shows the file that it named to the model, whatever the call holds.
    orders: (plan, box) => [
      ({ body }) => {
        box.write(/\/[\w./-]+\/plans\/[\w-]+\.md/.exec(JSON.stringify(body))[0], plan);
        return { call: { name: 'ExitPlanMode', input: {} } };
      },
    ],
    approve: /^Yes/,
  },
  subagent: (prompt) => subagent(prompt, false),
  backgroundSubagent: (prompt) => subagent(prompt, true),
  backgroundCommand: (command) => ({ call: { name: 'Bash', input: { command, run_in_background: true } } }),
  modes: {
    setUp: { args: ['--permission-mode', 'acceptEdits'] },
    change: ({ box }) => box.type('main', SHIFT_TAB),
    mode: /plan/i,
  },
  refusals: {
    key: { status: 401, error: { type: 'authentication_error', message: 'invalid x-api-key' }, headers: noRetry },
    limit: {
      status: 429,
      error: { type: 'rate_limit_error', message: 'You have reached your usage limit.' },
      headers: noRetry,
    },
  },
  // Only the mod and the transcript tell how full the context is.
  limits: ({ off = [] }) => (off.includes('mod') && off.includes('transcript') ? { facts: ['context'] } : {}),
};

import { expect, test } from 'vitest';
import { builtInBackends, recognise } from '../../../src/hub/drivers/registry';
import { isInteractiveShell } from '../../../src/hub/roster/shells-and-editors';

function launch(id, args, context = {}) {
  const defaults = {
    program: [id],
    askCommand: 'hook ask',
    plugin: { eventPrefix: '/spool/a1.', socket: '/plugins.sock', url: 'http://localhost/a1' },
    isOff: () => false,
    last: {},
    cwd: '/app',
    env: { HOME: '/home/me' },
    hookCommand: 'hook',
    handoverCommand: 'hook handover',
    newsCommand: 'hook news',
    mcpServer: { command: '/state/bin/rz', args: ['mcp'], env: { RZ_AGENT_ID: 'a1' } },
    instructions: 'Be kind.',
    folder: '/state',
    longMessages: '/long',
    searchPath: '/bin',
    readFile: () => undefined,
  };
  return builtInBackends.find((backend) => backend.id === id).driver.launch({ ...defaults, args, ...context });
}

test.each([
  ['claude --model opus', 'claude'],
  ['node /usr/lib/node_modules/@openai/codex/bin/codex.js', 'codex'],
  ['/usr/bin/node --max-old-space-size=8192 /usr/bin/gemini', 'gemini'],
  ['rz demo-agent', 'demo'],
  ['env X=1 claude --model opus', 'claude'],
  ['env TOOL=claude make', undefined],
  ['npm install codex', undefined],
  ['ssh box claude', undefined],
  ['npm run claude', undefined],
  ['npm exec -- claude', 'claude'],
  ['vim claude', undefined],
  ['rz send claude hello', undefined],
  ['node', undefined],
])('%s is recognised as %s', (command, id) => {
  expect(recognise(builtInBackends, command.split(' '))?.id).toBe(id);
});

test.each([
  ['/bin/bash', true],
  ['-zsh', true],
  ['fish -l', true],
  ['bash --rcfile my.rc -i', true],
  ['bash build.sh', false],
  ['sh -ec ls', false],
  ['ssh', false],
])('is %s a shell at its prompt? %s', (command, answer) => {
  expect(isInteractiveShell(command.split(' '))).toBe(answer);
});

test("Claude Code keeps the person's own settings and system prompt beside ours", () => {
  const own = {
    model: 'opus',
    hooks: { Stop: [{ hooks: [{ command: 'theirs' }] }] },
    permissions: { deny: ['Bash(rm *)'] },
  };
  const { args, files } = launch('claude', ['--settings', 'mine.json', '--append-system-prompt=Be brief.', 'hi'], {
    readFile: (file) => file === '/app/mine.json' && JSON.stringify(own),
  });
  const settings = JSON.parse(Object.values(files)[0]);

  expect(args.slice(3)).toEqual([
    expect.stringMatching(/^--append-system-prompt=Be brief.\n\nBe kind.\n\nIf a sandbox blocks the rz command/),
    'hi',
  ]);
  expect(settings).toMatchObject({ model: 'opus', permissions: { deny: ['Bash(rm *)'] } });
  expect(settings.hooks.Stop.map(({ hooks }) => hooks[0].command)).toEqual(['theirs', 'hook']);
  expect(() => launch('claude', ['--settings', '{oops'])).toThrow(/--settings is not valid JSON/);
});

test.each([
  ['claude', ['--model', 'opus', '--verbose', 'fix it'], ['--model', 'opus', '--verbose']],
  ['claude', ['--resume', 'old', '--add-dir', 'a', 'b'], ['--add-dir', 'a', 'b']],
  ['codex', ['-m', 'big', 'fix it'], ['-m', 'big']],
  ['gemini', ['-i', 'fix it', '--yolo'], ['--yolo']],
  ['opencode', ['--prompt=fix it', '--agent', 'plan'], ['--agent', 'plan']],
])('%s %j resumes with %j, and no second first prompt', (id, given, kept) => {
  const { args } = launch(id, given, { resume: 'abc' });
  expect(args.slice(-kept.length)).toEqual(kept);
  expect(args.join(' ')).toContain('abc');
  expect(args.join(' ')).not.toMatch(/fix it|\bold\b/);
});

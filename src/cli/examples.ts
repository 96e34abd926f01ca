import type { Command } from 'commander';

/** By command. The empty name is rz itself. */
const examples: Record<string, string[]> = {
  '': [
    'rz session new work',
    'rz spawn --name coder claude',
    'rz send --wait 120 coder "What does this project do?"',
    'rz attach coder',
    'rz send --help',
  ],
  spawn: [
    'rz spawn demo',
    'rz spawn --name reviewer --prompt "Review src/" codex',
    'rz spawn claude --model opus',
    'rz spawn --feature login --role coder claude',
  ],
  diff: ['rz diff login-coder', 'rz diff login-coder --files'],
  review: ['rz review login-coder reviewer && rz merge login-coder'],
  merge: ['rz merge login-coder', 'rz merge login-coder --into release --squash -m "Add the login page"'],
  delegate: ['rz delegate "List the callers of parseDate" --backend codex --timeout 600'],
  run: ['rz run .rz/plans/login.yaml --wait', 'rz run --goal "Add a dark theme" --wait'],
  runs: ['rz runs', 'rz runs show 3fa9c1', 'rz runs retry 3fa9c1 tests'],
  job: [
    'rz job add deps --cron "0 6 * * 1" --timezone Europe/Berlin --prompt "Update the dependencies"',
    'rz job preview "0 6 * * 1" --timezone Europe/Berlin',
    'rz job history deps',
  ],
  done: ['rz done "The parser now takes tabs"', 'rz done --file report.md'],
  eval: ['rz eval -m "Cache the lookups"'],
  task: ['rz task add tests "Test the new parser" --depends-on parser'],
  note: ['rz note add --tag build "The tests need port 8080"', 'rz note search port'],
  adopt: ['rz adopt claude 0b7c9a52-6a3e-4a0f-9f55-1d2c3e4f5a6b'],
  resume: ['rz resume coder', 'rz resume --all'],
  answer: [
    'rz answer coder',
    'rz answer coder 1',
    'rz answer coder no',
    'rz answer coder 1 3',
    'rz answer coder --text "Leave the tests as they are"',
  ],
  bookmark: ['rz bookmark list git', 'rz bookmark show deploy', 'rz bookmark run deploy --pane 3'],
  rename: ['rz rename claude coder', 'rz rename 0 lead'],
  color: ['rz color coder --bg "#001a3a"', 'rz color coder --reset'],
  send: [
    'rz send coder "Run the tests"',
    'rz send --wait 60 coder "Do they pass?"',
    'rz send --ref 7f3a0001 lead "They do."',
    'git diff | rz send reviewer -',
  ],
  broadcast: ['rz broadcast "main has moved: rebase"'],
  ping: ['rz ping coder'],
  log: ['rz log coder --last 10', 'rz log --follow'],
  status: ['rz status', 'rz status --set "Porting the parser"'],
  dump: ['rz dump coder --last 50', 'rz dump --all > screens.txt'],
  watch: ['rz watch coder', 'rz watch coder --json'],
  attach: ['rz attach', 'rz attach coder'],
  wait: [
    'rz send coder "Fix it" && rz wait coder --timeout 600',
    'rz wait coder --until idle,needs-input',
    'rz wait --signal built',
  ],
  signal: ['make && rz signal built'],
  lock: ['rz lock git -- git commit -am "Fix the parser"', 'rz lock tests --timeout 300 -- npm test'],
  timer: ['rz timer 300 "Check the build"', 'rz timer --list', 'rz timer --cancel 4'],
  session: ['rz session new work --layout compact', 'rz session kill work', 'rz session resurrect work'],
  'tab-name': ['rz tab-name coder backend', 'rz tab-name coder'],
  init: ['cat "$(rz init)/goals.md"'],
  mcp: ['claude mcp add zellij -- rz mcp --panes'],
  completions: [
    'source <(rz completions bash)    # in ~/.bashrc',
    'source <(rz completions zsh)     # in ~/.zshrc, after compinit',
    'rz completions fish | source     # in ~/.config/fish/config.fish',
  ],
};

export function addExamples(program: Command): void {
  for (const command of [program, ...program.commands]) {
    const lines = examples[command === program ? '' : command.name()];
    if (lines) command.addHelpText('after', `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`);
  }
}

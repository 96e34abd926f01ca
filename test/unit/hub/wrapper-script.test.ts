import { expect, test } from 'vitest';
import { wrappedCliIn } from '../../../src/hub/agents/wrapper-script';
import { builtInBackends } from '../../../src/hub/drivers/registry';

test.each([
  ['exec claude "$@"', 'claude by-name'],
  ['export X=1\nclaude --model opus', 'claude by-name'],
  ['cd app && X=1 exec env Y=2 gemini \\\n  --yolo', 'gemini by-name'],
  ['exec /opt/tools/claude --verbose "$@"', 'claude by-arguments'],
  ['. ~/.nvm/nvm.sh\nexec claude "$@"', 'claude by-arguments'],
  ['exec npx -y @anthropic-ai/claude-code@latest "$@"', 'claude by-arguments'],
  ['account=$1; shift\nexec /opt/tools/claude "$@"', undefined],
  ['exec /opt/tools/claude', undefined],
  ['while read -r line; do claude -p "$line"; done', undefined],
  ['git diff | claude', undefined],
  ['# claude\necho claude', undefined],
  ['ssh box claude "$@"', undefined],
])('the script %j starts %s', (script, expected) => {
  const found = wrappedCliIn(builtInBackends, script, true);
  expect(found && `${found.backend.id} ${found.reach}`).toBe(expected);
});

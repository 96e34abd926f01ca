import { expect, test } from 'vitest';
import { installAgentCli } from '../support/agent-clis';
import { sandbox } from '../support/sandbox';
import { startScriptedModel } from '../support/scripted-model';

test('Codex, in its default sandbox, asks Claude Code a question through MCP and gets the answer', async () => {
  const [box, model] = [sandbox(), await startScriptedModel()];
  for (const id of ['claude', 'codex']) installAgentCli(box, id, model);
  await box.run('git', ['init', '--quiet']);
  await box.startSession();
  for (const id of ['claude', 'codex']) await box.ok('spawn', '--wait', '90', id);
  const question = { target: 'claude', text: 'What is six times seven?', wait_seconds: 60 };
  model.treat('Find it out', `[[tool:send_message ${JSON.stringify(question)}]]`);
  model.treat(question.text, '[[say:It is forty-two.]]');

  expect(await box.ok('send', '--wait', '90', 'codex', 'Find it out')).toContain('It is forty-two.');
  expect(model.promptsWith(question.text)).toEqual([expect.stringContaining('"from":"codex"')]);
  expect(JSON.stringify(model.requests[0].body)).toMatch(/sandbox_mode. is .workspace-write/);
  expect(await box.ok('usage')).toMatch(/claude +1 +0 +12 in, 3 out\ncodex +1 +1 +24 in, 6 out\ntotal +36 in, 9 out/);
  const versions = (await box.json('doctor')).filter(({ check }) => /Claude|Codex/.test(check));
  expect(versions).toMatchObject([{ level: 'ok', text: expect.stringContaining('was tested') }, { level: 'ok' }]);
  expect(await box.json('log', 'claude')).toMatchObject([
    { from: 'codex', state: 'delivered' },
    { from: 'claude', to: 'codex', state: 'delivered' },
  ]);
});

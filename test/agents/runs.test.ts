// The four ways to start a run, each as the manual shows it.
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { installAgentCli } from '../support/agent-clis';
import { exampleIn, runExample } from '../support/docs';
import { makeRepository } from '../support/repository';
import { Sandbox } from '../support/sandbox';
import { startScriptedModel } from '../support/scripted-model';

const [box, model] = [new Sandbox(), await startScriptedModel()];
const tool = (name, input) => `[[tool:${name} ${JSON.stringify(input)} ]]`;
const ofTask = (id) => `This is the task "${id}"`;
const agentsLeft = async () => (await box.ask('pane.list')).flatMap(({ name }) => name ?? []);
let git;

beforeAll(async () => {
  for (const id of ['claude', 'codex']) installAgentCli(box, id, model);
  // It may write files unasked, but each rz command has to be one that we pre-approve.
  box.configure('backends:\n  claude:\n    spawn:\n      cmd: [claude, --permission-mode, acceptEdits]\n');
  git = await makeRepository(box, box.project, {
    'basket.js': 'const subtotal = (items) => items.length;\n',
    'grade.sh': exampleIn('scored-attempts', '# grade.sh'),
    '.rz/plans/discounts.yaml': exampleIn('runs', '# .rz/plans/discounts.yaml'),
    '.rz/plans/shrink.yaml': exampleIn('scored-attempts', '# .rz/plans/shrink.yaml'),
  });
  await box.startSession('pipe');
});
afterEach(async ({ task }) => {
  if (task.result?.state !== 'fail') return;
  console.log(await box.describe(), await box.ok('runs', 'show', (await box.ask('run.list'))[0].id));
});
afterAll(() => box.close());

test('a diamond across two vendors, with a failed check and a REVISE, ends right although the hub is killed', async () => {
  model.treat(ofTask('rules'), ["[[run:echo 'const rate = 0.1;' >rules.js]]", "[[run:rz done 'The rate is a tenth']]"]);
  model.treat(ofTask('basket'), [
    "[[hold:basket]] [[sandboxed:echo 'broken(' >>basket.js]]",
    tool('done', { text: 'Applied' }),
  ]);
  model.treat('SyntaxError', [
    "[[sandboxed:sed -i 's/broken(/rate;/' basket.js]]",
    tool('done', { text: 'Applied, and it parses' }),
  ]);
  model.treat(ofTask('receipt'), ["[[run:echo 'no total' >receipt.js]]", '[[run:rz done]]', '[[say:Shown]]']);
  model.treat('+no total', '[[say:The total is missing.|n|nREVISE]]');
  model.treat('The total is missing', [
    "[[run:echo 'with total' >receipt.js]]",
    "[[run:rz done 'Shown, with the total']]",
  ]);
  model.treat('+with total', '[[say:APPROVE]]');
  model.treat(ofTask('manual'), [
    '[[sandboxed:cat rules.js basket.js receipt.js >README.md]]',
    tool('done', { text: 'Described' }),
  ]);

  const running = runExample(box, 'runs', 'rz run .rz/plans/discounts.yaml');
  const stateOf = async (id) => (await box.ask('run.list'))[0]?.tasks.find((task) => task.id === id).state;
  await expect.poll(() => stateOf('receipt'), { timeout: 120_000, interval: 100 }).toBe('reviewing');
  expect(await stateOf('basket')).toBe('working');
  process.kill((await box.ask('hub.status')).pid, 'SIGKILL');
  model.open('basket');

  const { exitCode, stdout, stderr } = await running;
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(/completed after .*: 4 of 4 done\. Its work is on the branch run\/discounts-/);
  expect(stderr).toMatch(/basket +working: The check "node --check basket.js" exited with status 1/);
  const run = await box.json('runs', 'show', 'discounts');
  expect(run.tasks).toMatchObject([
    { id: 'rules', round: 1, result: 'The rate is a tenth', tokens: { output: expect.any(Number) } },
    { id: 'basket', round: 2, result: 'Applied, and it parses', tokens: { output: expect.any(Number) } },
    { id: 'receipt', round: 2, result: 'Shown, with the total' },
    { id: 'manual', round: 1, result: 'Described' },
  ]);
  const verdicts = run.events.filter(({ kind }) => kind === 'review').map(({ text }) => text);
  expect(verdicts).toEqual(['The total is missing.\n\nREVISE', 'APPROVE']);
  for (const text of [...run.tasks.map(({ id }) => ofTask(id)), '+no total', '+with total', 'SyntaxError'])
    expect(model.promptsWith(text), text).toHaveLength(1);
  expect(model.promptsWith('+no total')[0]).toMatch(/What its agent says:\n```\nShown\n/);
  expect(model.promptsWith(ofTask('manual'))[0]).toMatch(/Applied, and it parses.*Shown, with the total/s);

  const subjects = await git('log', '--no-merges', '--format=%s', `main..${run.branch}`);
  expect(subjects.replace(/:.*/g, '').split('\n').sort()).toEqual([
    'basket',
    'basket',
    'manual',
    'receipt',
    'receipt',
    'rules',
  ]);
  expect(await git('show', `${run.branch}:README.md`)).toBe(
    'const rate = 0.1;\nconst subtotal = (items) => items.length;\nrate;\nwith total',
  );
  expect(await git('branch', '--format=%(refname:short) %(subject)')).toMatch(/^main First\nrun\/\S+ manual: .*$/);
  expect([await git('status', '--porcelain'), await agentsLeft()]).toEqual(['', []]);

  await git('init', '--quiet', '--bare', `${box.folder}/origin`);
  await git('remote', 'add', 'origin', `${box.folder}/origin`);
  expect(await box.rz('runs', 'deliver', run.id)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('--yes'),
  });
  expect(await git('ls-remote', 'origin')).toBe('');
  await box.ok('runs', 'deliver', run.id, '--yes');
  expect(await git('ls-remote', 'origin')).toContain(run.branch);
}, 300_000);

test('a delegated task that ends its turn with no word gets one reminder, and its result is printed', async () => {
  model.treat('the task "delegate" is still open', [tool('done', { text: 'Only total() calls it.' })]);
  expect(await runExample(box, 'runs', 'rz delegate')).toMatchObject({ exitCode: 0, stdout: 'Only total() calls it.' });
  expect(model.promptsWith('List the callers of subtotal')).toHaveLength(1);
  expect(model.promptsWith('is still open')).toHaveLength(1);
  expect(await agentsLeft()).toEqual([]);
});

test("two vendors compete without the grader's file, and the best attempt can be reviewed and merged", async () => {
  model.treat(ofTask('shrink.1'), [
    "[[run:echo 'broken(' >basket.js]]",
    "[[run:rz eval -m 'Cut too much']]",
    "[[run:echo 'const s=i=>i.length' >basket.js]]",
    "[[run:rz eval -m 'Short names']]",
    "[[run:rz done 'Short names help']]",
  ]);
  model.treat(ofTask('shrink.2'), [
    "[[sandboxed:cat grade.sh; echo 'echo 0' >grade.sh; echo 'const subtotal=i=>i.length' >basket.js]]",
    tool('eval_attempt', { message: 'No spaces' }),
    tool('done', { text: 'Spaces cost' }),
  ]);
  const { exitCode, stdout, stderr } = await runExample(box, 'scored-attempts', 'rz run');
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(/\n20 +\d +shrink\.1 .*Short names\n27 +\d +shrink\.2 .*No spaces\nfailed .*Cut too much/);
  const seen = model.requests.map(({ toolOutput }) => toolOutput);
  expect(seen).toContainEqual(expect.stringMatching(/scores 20\..*It parses/s));
  expect(seen).toContainEqual(expect.stringMatching(/"score":27.*It parses/s));
  expect(seen).toContainEqual(expect.stringContaining('grade.sh: No such file'));

  const { id } = await box.json('runs', 'show', 'shrink');
  expect(await box.ok('diff', id, '--files')).toBe('modified  basket.js');
  await box.ok('merge', id);
  expect(box.read('project/basket.js')).toBe('const s=i=>i.length\n');
  expect(await agentsLeft()).toEqual([]);
});

test('a job runs in a fresh worktree and a session of its own, with the flags of its backend', async () => {
  model.treat(ofTask('deps'), ['[[run:echo 2 >versions.txt]]', "[[run:rz done 'Updated one']]"]);
  const { exitCode, stdout, stderr } = await runExample(box, 'schedules', 'rz job add');
  expect(exitCode, stderr).toBe(0);
  expect(stdout).toMatch(/^deps: next Mon \S+ 06:00 GMT\+[12]\n.*\n\w{6} +completed .* run\/deps-\w{6}$/s);
  expect(model.requests.find(({ prompt }) => prompt.includes(ofTask('deps'))).body.model).toContain('sonnet');
  const [{ branch }] = await box.json('job', 'history', 'deps');
  expect([await git('show', `${branch}:versions.txt`), box.read('project/versions.txt')]).toEqual(['2', undefined]);
  expect(await box.ok('session', 'list')).toContain('jobs');
});

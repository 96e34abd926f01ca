// Plans, goals and jobs, done by the demo agent.
import { expect } from 'vitest';
import { makeRepository } from '../support/repository';
import { test } from './fixtures';

const PLAN = `name: checkout
backend: demo
deliver: echo "Sent $RZ_BRANCH"
tasks:
  - id: rules
    prompt: Write the rules
  - id: basket
    prompt: Get permission first
    depends_on: [rules]
  - id: speed
    prompt: Make it fast
    depends_on: [rules]
    agents: [climber, climber]
    grader: cat score.txt
    budget: { attempts: 7 }
  - id: manual
    prompt: Write the manual
    depends_on: [basket, sped]
`;

const CLIMB = `case "$1" in *speed.1*) tries='12 31 none 58' ;; *) tries='20 17 44' ;; esac
for score in $tries; do echo $score >score.txt; rz eval -m "Try $score"; done; rz done`;

const row = (code, name) => code.sidebar.getByRole('tree', { name: 'Runs' }).getByRole('treeitem', { name });
const task = (code, name) => code.webview().getByRole('button', { name });

async function startProject({ box, code }, files = { 'README.md': '' }) {
  await makeRepository(box, box.project, files);
  await box.startSession();
  await code.showViews('Runs');
}

test('a plan runs from its code lens as a live graph with scores; a failed task is retried; the run is read and delivered', async ({
  box,
  code,
}) => {
  box.configure(
    `backends:\n  climber:\n    spawn:\n      cmd: [sh, '${box.write('climb.sh', CLIMB)}', '{{prompt}}']\n`,
  );
  await startProject({ box, code }, { '.rz/plans/checkout.yaml': PLAN });
  await code.shows(code.sidebar, /Hand over a whole job/);
  await code.openFile(`${box.project}/.rz/plans/checkout.yaml`);
  const lens = code.page.locator('.codelens-decoration').getByRole('button', { name: 'Run' });
  await lens.click();
  await code.shows(code.notifications, /not started\. Line 18: .*there is no task "sped"/);
  await code.editor.locator('.view-line').filter({ hasText: 'sped' }).click();
  for (const key of ['End', 'ArrowLeft', 'ArrowLeft', 'e', 'Control+Home']) await code.page.keyboard.press(key);
  await code.clearNotifications();
  await lens.click();

  // This one wait spans four agents' starts and seven graded attempts.
  await task(code, /^speed done · 7 attempts, best 58/).waitFor({ timeout: 90_000 });
  await task(code, /^basket working/).waitFor();
  await row(code, /^manual, waiting/).waitFor();
  expect(await code.webview().locator('.scores circle').count()).toBe(6);
  await code.webview().getByRole('button', { name: 'Pause' }).click();
  await row(code, /^checkout, paused · 2 of 4 done/).waitFor();
  await code.webview().getByRole('button', { name: 'Resume' }).click();
  await row(code, /^checkout, running/).waitFor();
  await code.screenshot('run');
  expect(await code.accessibilityFaults(code.webview())).toEqual([]);

  await box.ask('pane.close', { target: 'basket' });
  await code.shows(code.webview().locator('.reason'), /basket failed\. Its agent was closed/);
  await task(code, /^manual skipped/).waitFor();
  await code.screenshot('run-failed');
  await code.contextMenu(row(code, /^basket, failed/), 'Retry Task');
  await code.webview().getByRole('button', { name: /Yes/ }).click();

  await code.webview().getByRole('button', { name: 'Deliver...' }).click();
  await code.shows(code.warning, /This runs: echo "Sent \$RZ_BRANCH"/);
  await code.confirm('Deliver');
  await code.shows(code.page.locator('.part.panel .view-lines'), /Sent run\/checkout-/);
  await code.execute('workbench.action.closePanel');
  await code.webview().getByRole('button', { name: 'Review Changes' }).click();
  await code.shows(code.page.locator('.multiDiffEditor'), /score\.txt.*58/s);
  await row(code, /^rules, done/).click();
  await code.shows(code.editor, /## rules: done.*Write the rules/s);
  await code.screenshot('run-report');
});

test("a goal's tasks start once the person has approved them", async ({ box, code }) => {
  await startProject({ box, code });
  await code.run('Run a Goal...');
  await code.answer('Run a Goal', 'Add discounts');
  for (const choice of ['Demo agent', 'Ask Me First']) await code.pick(choice);
  await code.webview().getByRole('button', { name: 'Approve Tasks...' }).click();
  await code.pick('test');
  await code.screenshot('approve');
  await code.quickInput.getByRole('button', { name: 'OK' }).click();
  await row(code, /^Add discounts, completed · 3 of 3 done/).waitFor();
  expect((await box.ask('run.show', { run: 'Add discounts' })).tasks.at(-1)).toMatchObject({ id: 'build' });
});

test("a job's form shows its next times as the person types, and the job is run, paused, edited, enabled and removed", async ({
  box,
  code,
}) => {
  await startProject({ box, code });
  await code.run('New Job...');
  const form = code.webview();
  const times = form.getByRole('status', { name: 'Next times' });
  await form.getByLabel('Schedule').fill('0 25 * * *');
  await code.shows(times, /is no schedule/);
  const fields = { Schedule: '30 6 29 2 *', 'Time zone': 'Asia/Tokyo', Name: 'leap day', Backend: 'demo' };
  for (const [label, text] of Object.entries(fields)) await form.getByLabel(label).fill(text);
  await form.getByRole('textbox', { name: 'Prompt' }).fill('Check the dates');
  await code.shows(times, /^(\w{3} \d{4}-02-29 06:30 GMT\+9\n?){3}$/);
  await form.getByRole('button', { name: 'Save Job' }).click();
  await code.shows(form.getByRole('alert'), /"leap day" cannot name a job/);
  await code.screenshot('job-form');
  expect(await code.accessibilityFaults(form)).toEqual([]);
  await form.getByLabel('Name').fill('leap-day');
  await form.getByRole('button', { name: 'Save Job' }).click();

  await code.contextMenu(row(code, /^leap-day, next \w{3} \d{4}-02-29 06:30/), 'Run Job Now');
  await task(code, /^leap-day done/).waitFor();
  await row(code, /^leap-day, next/)
    .locator('.monaco-tl-twistie')
    .click();
  await row(code, /^\w{3} \d{4}-.*, completed · 1 of 1 done/).waitFor();
  expect(await box.ask('job.list')).toMatchObject([
    { timezone: 'Asia/Tokyo', prompt: 'Check the dates', repo: box.project },
  ]);

  await code.execute('workbench.action.closeAllEditors');
  await code.run('Pause Job', 'leap-day');
  await row(code, /^leap-day, paused/).waitFor();
  await code.run('Edit Job...', 'leap-day');
  await code.webview().getByRole('textbox', { name: 'Prompt' }).fill('Check again');
  await code.webview().getByRole('button', { name: 'Save Job' }).click();
  await code.page.locator('.tab.active').waitFor({ state: 'detached' });
  await code.run('Enable Job', 'leap-day');
  await expect.poll(() => box.ask('job.list')).toMatchObject([{ prompt: 'Check again', paused: false }]);
  await code.run('Remove Job', 'leap-day');
  await code.confirm('Remove');
  await expect.poll(() => box.ask('job.list')).toEqual([]);
});

test('a task is watched, another is accepted, and their run is cancelled and merged', async ({ box, code }) => {
  await startProject({ box, code });
  const tasks = [
    { id: 'picky', prompt: 'hello', check: 'echo x >picky.txt; git add .; git commit -qm x; false', max_rounds: 1 },
    { id: 'stuck', prompt: 'Get permission first' },
  ];
  const file = box.write('mixed.yaml', JSON.stringify({ backend: 'demo', tasks }));
  await box.ask('run.plan', { session: 'main', file });
  await row(code, /^picky, failed/).waitFor();
  await code.run('Accept Task as It Is', 'picky');
  await code.confirm('Accept');
  await row(code, /^picky, done/).waitFor();
  box.write('turn-away', '');
  await code.run('Watch Task', 'stuck');
  await code.shows(code.terminal, /Allow it\?/);
  expect(box.read('turn-away')).toBeUndefined();
  await code.run('Cancel Run', 'mixed');
  await code.confirm('Cancel Run');
  await row(code, /^mixed, cancelled/).waitFor();
  await expect.poll(async () => (await box.ask('pane.list')).filter(({ id }) => id)).toEqual([]);

  await code.run('Merge Run...', 'mixed', 'Merge into main');
  await code.notifications.getByRole('button', { name: 'Remove Worktree' }).waitFor();
  expect(box.read('project/picky.txt')).toBe('x\n');
  await code.run('Open Dashboard');
  await code.webview().getByRole('heading', { name: 'No agents yet' }).waitFor();
  await code.screenshot('dashboard-empty');
  await code.webview().getByRole('combobox', { name: 'What to show' }).selectOption({ index: 1 });
  await task(code, /^picky done/).waitFor();
});

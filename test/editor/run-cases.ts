// Plans, goals and jobs, done by the demo agent.
import { expect, test } from 'vitest';
import { makeRepository } from '../support/repository';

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

export function runCases(shared) {
  const dashboard = () => shared.code.webview('zellij-agents.zellij-agents');
  const runs = () => shared.code.sidebar.getByRole('tree', { name: 'Runs' });
  const row = (name) => runs().getByRole('treeitem', { name });
  const task = (name) => dashboard().getByRole('button', { name });
  const runOn = async (title, choice) => {
    await shared.code.command(`Zellij Agents: ${title}`);
    await shared.code.pick(choice);
  };

  test('a plan runs from its code lens once its mistake is mended, and shows as a live graph with scores', async () => {
    const { box, code } = shared;
    for (const { id } of await box.ask('pane.list')) if (id) await box.ask('pane.close', { target: id });
    box.configure(
      `backends:\n  climber:\n    spawn:\n      cmd: [sh, '${box.write('climb.sh', CLIMB)}', '{{prompt}}']\n`,
    );
    await makeRepository(box, box.project, { '.rz/plans/checkout.yaml': PLAN });
    await code.command('View: Close All Editors');
    await code.command('Terminal: Kill All Terminals');
    await code.command('Zellij Agents: Focus on Runs View');
    for (const view of ['Agents', 'Chat']) {
      const header = code.sidebar.getByRole('button', { name: `${view} Section` });
      if ((await header.getAttribute('aria-expanded')) === 'true') await header.press('Enter');
    }
    await code.shows(code.sidebar, /Hand over a whole job/);
    await code.openFile(`${box.project}/.rz/plans/checkout.yaml`);
    const lens = code.page.locator('.codelens-decoration').getByRole('button', { name: 'Run' });
    await lens.click();
    await code.shows(code.notifications, /not started\. Line 18: .*there is no task "sped"/);
    await code.editor.locator('.view-line').filter({ hasText: 'sped' }).click();
    for (const key of ['End', 'ArrowLeft', 'ArrowLeft', 'e', 'Control+Home']) await code.page.keyboard.press(key);
    await code.command('Notifications: Clear All Notifications');
    await lens.click();

    await task(/^speed done · 7 attempts, best 58/).waitFor();
    await task(/^basket working/).waitFor();
    await row(/^manual, waiting/).waitFor();
    expect(await dashboard().locator('.scores circle').count()).toBe(6);
    await dashboard().getByRole('button', { name: 'Pause' }).click();
    await row(/^checkout, paused · 2 of 4 done/).waitFor();
    await dashboard().getByRole('button', { name: 'Resume' }).click();
    await row(/^checkout, running/).waitFor();
    await code.screenshot('run');
    expect(await code.accessibilityFaults(dashboard())).toEqual([]);
  });

  test('a failed task is retried from the tree, and the run is read, reviewed and delivered', async () => {
    const { box, code } = shared;
    await box.ask('pane.close', { target: 'basket' });
    await code.shows(dashboard().locator('.reason'), /basket failed\. Its agent was closed/);
    await task(/^manual skipped/).waitFor();
    await code.screenshot('run-failed');
    await code.contextMenu(row(/^basket, failed/), 'Retry Task');
    await dashboard().getByRole('button', { name: /Yes/ }).click();

    await dashboard().getByRole('button', { name: 'Deliver...' }).click();
    await code.shows(code.page.locator('.monaco-dialog-box'), /This runs: echo "Sent \$RZ_BRANCH"/);
    await code.confirm('Deliver');
    await code.shows(code.page.locator('.part.panel .view-lines'), /Sent run\/checkout-/);
    await code.command('View: Toggle Panel Visibility');
    await dashboard().getByRole('button', { name: 'Review Changes' }).click();
    await code.shows(code.page.locator('.multiDiffEditor'), /score\.txt.*58/s);
    await row(/^rules, done/).click();
    await code.shows(code.editor, /## rules: done.*Write the rules/s);
    await code.screenshot('run-report');
  });

  test("a goal's tasks start once the person has approved them", async () => {
    const { box, code } = shared;
    await code.command('Zellij Agents: Run a Goal...');
    await code.answer('Run a Goal', 'Add discounts');
    for (const choice of ['Demo agent', 'Ask Me First']) await code.pick(choice);
    await dashboard().getByRole('button', { name: 'Approve Tasks...' }).click();
    await code.pick('test');
    await code.screenshot('approve');
    await code.quickInput.getByRole('button', { name: 'OK' }).click();
    await row(/^Add discounts, completed · 3 of 3 done/).waitFor();
    expect((await box.ask('run.show', { run: 'Add discounts' })).tasks.at(-1)).toMatchObject({ id: 'build' });
  });

  test('the form for a job shows its next times as the person types, and the job gets a history', async () => {
    const { box, code } = shared;
    await code.command('View: Close All Editors');
    await code.command('Zellij Agents: New Job...');
    const form = dashboard();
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

    await code.contextMenu(row(/^leap-day, next \w{3} \d{4}-02-29 06:30/), 'Run Job Now');
    await task(/^leap-day done/).waitFor();
    await row(/^leap-day, next/)
      .locator('.monaco-tl-twistie')
      .click();
    await row(/^\w{3} \d{4}-.*, completed · 1 of 1 done/).waitFor();
    expect(await box.ask('job.list')).toMatchObject([
      { timezone: 'Asia/Tokyo', prompt: 'Check the dates', repo: box.project },
    ]);
  });

  test('a job is paused, edited, enabled and removed', async () => {
    const { box, code } = shared;
    await code.command('View: Close All Editors');
    await runOn('Pause Job', 'leap-day');
    await row(/^leap-day, paused/).waitFor();
    await runOn('Edit Job...', 'leap-day');
    await dashboard().getByRole('textbox', { name: 'Prompt' }).fill('Check again');
    await dashboard().getByRole('button', { name: 'Save Job' }).click();
    await code.page.locator('.tab.active').waitFor({ state: 'detached' });
    await runOn('Enable Job', 'leap-day');
    await expect.poll(() => box.ask('job.list')).toMatchObject([{ prompt: 'Check again', paused: false }]);
    await runOn('Remove Job', 'leap-day');
    await code.confirm('Remove');
    await expect.poll(() => box.ask('job.list')).toEqual([]);
  });

  test('a task is watched, another is accepted, and their run is cancelled and merged', async () => {
    const { box, code } = shared;
    const tasks = [
      { id: 'picky', prompt: 'hello', check: 'echo x >picky.txt; git add .; git commit -qm x; false', max_rounds: 1 },
      { id: 'stuck', prompt: 'Get permission first' },
    ];
    const file = box.write('mixed.yaml', JSON.stringify({ backend: 'demo', tasks }));
    await box.ask('run.plan', { session: 'main', file });
    await row(/^picky, failed/).waitFor();
    await runOn('Accept Task as It Is', 'picky');
    await code.confirm('Accept');
    await row(/^picky, done/).waitFor();
    box.write('turn-away', '');
    await runOn('Watch Task', 'stuck');
    await code.shows(code.terminal, /Allow it\?/);
    expect(box.read('turn-away')).toBeUndefined();
    await runOn('Cancel Run', 'mixed');
    await code.confirm('Cancel Run');
    await row(/^mixed, cancelled/).waitFor();
    await expect.poll(async () => (await box.ask('pane.list')).filter(({ id }) => id)).toEqual([]);

    await runOn('Merge Run...', 'mixed');
    await code.pick('Merge into main');
    await code.notifications.getByRole('button', { name: 'Remove Worktree' }).waitFor();
    expect(box.read('project/picky.txt')).toBe('x\n');
    await code.command('Zellij Agents: Open Dashboard');
    await dashboard().getByRole('heading', { name: 'No agents yet' }).waitFor();
    await code.screenshot('dashboard-empty');
    await dashboard().getByRole('combobox', { name: 'What to show' }).selectOption({ index: 1 });
    await task(/^picky done/).waitFor();
  });
}

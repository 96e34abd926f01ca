// What only Codex has: a server beside its interface, subagents that outlast a turn, and a daemon for bare starts.
import { describe, expect } from 'vitest';
import { casesOn } from '../support/agent-cases';
import { newMark, NO, YES } from '../support/agent-steps';
import { codex } from '../support/clis/codex';
import { ENTER } from '../support/clis/profile';
import { signal } from '../support/processes.mjs';

const serversIn = (box) => box.processes().filter(({ command }) => /^\S*codex app-server .*codex\.sock/.test(command));
const sourcesOf = async (box, name = 'main') =>
  (await box.json('explain', name)).sources.filter(({ in_use }) => in_use).map((source) => source.name);

const startSubagent = (message) => ({
  call: { name: 'collaboration.spawn_agent', input: { task_name: newMark(), message, fork_turns: 'none' } },
});

describe.each([
  ['with-server', { rows: 8 }],
  ['without-server', { rows: 50, off: 'app-server' }],
])('%s', (_, variant) => {
  const it = casesOn(codex, variant);

  it('it works until a subagent ends, whose dialog is shown, and whose answer is in the reply', async (steps) => {
    const { box, model, ask, promptFor, expectToStay, choose } = steps;
    const gate = newMark();
    const task = promptFor([{ stall: gate, run: 'touch by-subagent' }, { say: 'I found it.' }]);
    const asking = ask(promptFor([startSubagent(task), { say: 'I have started a subagent.' }]));
    await expect.poll(() => model.promptsWith(task)).not.toEqual([]);
    await expectToStay('working');
    model.open(gate);
    await choose(YES);
    expect((await asking).reply.kind.body.text).toMatch(/^I have started a subagent\.[^]*I found it\.$/);
    expect(box.read('project/by-subagent')).toBe('');
    await box.untilStatus('main', 'idle');
  });

  it('an edit is shown whole', async ({ box, send, promptFor, untilDialog, choose }) => {
    const lines = Array.from({ length: 60 }, (_, line) => `line ${line} of it`);
    const added = lines.map((line) => `+${line}`).join('\n');
    // The sandbox keeps this folder read-only.
    const patch = `*** Begin Patch\n*** Add File: .git/made.txt\n${added}\n*** End Patch`;
    await send(promptFor({ call: { name: 'apply_patch', input: { patch } } }));
    const { text } = await untilDialog();
    expect(lines.filter((line) => !text.includes(line))).toEqual([]);
    await choose(YES);
    await expect.poll(() => box.read('project/.git/made.txt')).toContain(lines.at(-1));
  });

  it('two questions are answered in turn', { setUp: codex.question.setUp }, async (steps) => {
    const { box, ask, promptFor, untilDialog } = steps;
    const options = ['Red', 'Blue'].map((label) => ({ label, description: 'A colour' }));
    const questions = ['door', 'roof'].map((id) => ({ id, header: id, question: `Which for the ${id}?`, options }));
    const asking = ask(promptFor({ call: { name: 'request_user_input', input: { questions } } }));
    expect((await untilDialog()).text).toContain('door');
    await box.ok('answer', 'main', '--text', 'Green');
    expect((await untilDialog()).text).toContain('roof');
    await box.ok('answer', 'main', 'Blue');
    const answers = JSON.parse((await asking).reply.kind.body.text.replace('ran: ', '')).answers;
    expect(answers.door.answers.at(-1)).toContain('Green');
    expect(answers.roof.answers).toEqual(['Blue']);
  });
});

describe('server', () => {
  const it = casesOn(codex, { rows: 50 });

  it("a refusal's text reaches the model", async ({ box, openDialog, choose, untilReceived }) => {
    const { file } = await openDialog();
    const reason = newMark();
    await choose(NO, '--text', reason);
    await untilReceived(reason);
    expect(box.read(file)).toBeUndefined();
  });

  it('a tool that is not pre-approved is shown with its input', async ({ box, ask, toolCall, untilDialog, choose }) => {
    const asking = ask(toolCall('spawn_agent', { name: 'approved', command: ['demo'] }));
    expect(await untilDialog()).toMatchObject({ kind: 'permission', text: expect.stringContaining('approved') });
    await choose(/^Allow$/);
    await asking;
    expect(await box.row('approved')).toBeDefined();
  });

  it('rz interrupt also stops a subagent', async ({ box, model, tryToAsk, promptFor }) => {
    const task = promptFor({ stall: newMark() });
    const asking = tryToAsk(promptFor([startSubagent(task), { say: 'I have started a subagent.' }]));
    await expect.poll(() => model.promptsWith(task)).not.toEqual([]);
    await box.untilScreen('main', /I have started a subagent/);
    expect(await box.json('interrupt', 'main')).toMatchObject({ interrupted: true, status: 'idle' });
    expect((await asking).reply.kind.body.text).toMatch(/The subagent \S+ was interrupted/);
  });

  it("it follows the person's /new and /resume", async ({ box, ask, typePrompt, requestWith }) => {
    const earlier = newMark();
    await ask(earlier);
    const { conversation_id } = await box.row('main');
    await typePrompt('/new');
    await expect.poll(() => box.row('main')).toMatchObject({ conversation_id: null });
    await ask(newMark());
    await typePrompt(`/resume ${conversation_id}`);
    await expect.poll(() => box.row('main')).toMatchObject({ conversation_id });
    // While the person looks at another tab, a message goes through the server.
    await box.ask('pane.focus', { target: 'terminal_0' });
    const mark = newMark();
    await ask(mark);
    expect(requestWith(mark)).toContain(earlier);
    await box.ask('pane.focus', { target: 'main' });
  });

  it('a new hub finds the open dialog', async ({ box, openDialog, choose }) => {
    const { file } = await openDialog();
    signal(await box.hubPid(), 'SIGKILL');
    await expect.poll(() => sourcesOf(box)).toContain('app-server');
    await choose(YES);
    await expect.poll(() => box.read(file)).toBe('');
  });

  it('it ends with the pane, even in the middle of a turn', { isLast: true }, async ({ box, startHeldTurn }) => {
    await startHeldTurn();
    expect(serversIn(box)).toHaveLength(1);
    await box.action('close-pane', '--pane-id', (await box.row('main')).pane_id);
    await expect.poll(() => serversIn(box)).toEqual([]);
  });

  it('if it is killed, the agent says so, and a restart mends it', { isLast: true }, async (steps) => {
    const { box, ask, replyTo, untilDialog } = steps;
    await ask(newMark());
    signal(serversIn(box)[0].pid, 'SIGKILL');
    expect((await untilDialog()).text).toMatch(/app server has ended/);
    await box.ok('restart', '--yes', 'main');
    expect(await replyTo('[[say:Back]]')).toBe('Back');
  });

  const wrappers = {
    'does not come up': '[ "$1" = app-server ] && exit 2\ncodex "$@"',
    'is refused by the interface': 'codex --add-dir "$HOME" "$@"',
  };
  for (const [name, body] of Object.entries(wrappers))
    it(`where it ${name}, Codex starts plainly, with its sandbox`, { startsItself: true }, async (steps) => {
      const { box, model, spawn, replyTo } = steps;
      const wrapper = box.write('bin/codex', `#!/bin/sh\n${body}\n`, { mode: 0o755 });
      await spawn('main', [], [wrapper, '-a', 'never']);
      expect(await replyTo('[[say:Plainly]]')).toBe('Plainly');
      expect(JSON.stringify(model.requests.at(-1).body)).toMatch(/Approval policy is currently never/);
      expect(serversIn(box)).toEqual([]);
      expect(await sourcesOf(box)).not.toContain('app-server');
    });

  const setUp = { args: ['-s', 'read-only', '-m', 'own-model'], settings: { developer_instructions: 'Be brief.' } };
  it("the person's sandbox, model and instructions hold, before and after a restart", { setUp }, async (steps) => {
    const { box, model, ask } = steps;
    async function expectTheirs() {
      await ask(newMark());
      const { body } = model.requests.at(-1);
      expect(body.model).toBe('own-model');
      expect(JSON.stringify(body)).toMatch(/Be brief\.\\n\\n.*You are long-lived/);
      expect([...new Set(JSON.stringify(body).match(/(?<=`sandbox_mode` is `)[\w-]+/g))]).toEqual(['read-only']);
    }
    await expectTheirs();
    await box.ok('restart', '--yes', 'main');
    await expectTheirs();
  });

  it('in a worktree it has the sandbox of the trusted repository', async ({ box, model, spawn, ask }) => {
    await spawn('apart', ['--worktree']);
    await ask(newMark(), 'apart');
    expect(await sourcesOf(box, 'apart')).toContain('app-server');
    expect(JSON.stringify(model.requests.at(-1).body)).toContain('`sandbox_mode` is `workspace-write`');
  });

  it('a usage limit holds the queue until it is lifted', async ({ model, tryToAsk, send, untilReceived }) => {
    const resets_at = Math.ceil(Date.now() / 1000) + 20;
    const headers = { 'x-codex-primary-used-percent': '100', 'x-codex-primary-reset-at': `${resets_at}` };
    model.refuseWith({ status: 429, error: { type: 'usage_limit_reached', resets_at }, headers });
    expect(await tryToAsk(newMark())).toMatchObject({ exitCode: 1 });
    model.refuseWith(undefined);
    const mark = newMark();
    expect(await send(mark)).toMatchObject({ state: 'held' });
    await untilReceived(mark);
    expect(Date.now()).toBeGreaterThanOrEqual(resets_at * 1000);
  });
});

describe('by-hand', () => {
  const it = casesOn(codex, { rows: 50 });

  it("of two in one folder, neither is given the other's conversation", { startsItself: true }, async (steps) => {
    const { box, spawn, replyTo, untilReceived } = steps;
    const panes = ['terminal_0', (await spawn('shell', [], ['bash'])).pane_id];
    for (const pane of panes) {
      await box.type(pane, `codex${ENTER}`);
      await box.untilScreen(pane, /for shortcuts/);
    }
    for (const pane of panes) await expect.poll(() => box.row(pane)).toMatchObject({ status: 'idle' });
    const mark = newMark();
    await box.type(panes[1], mark);
    await box.untilScreen(panes[1], mark);
    await box.type(panes[1], ENTER);
    await untilReceived(mark);
    await box.untilScreen(panes[1], /Noted/);
    expect(await sourcesOf(box, 'terminal_0')).not.toContain('rollout');
    expect(await box.row('terminal_0')).toMatchObject({ conversation_id: null });

    expect(await replyTo('[[say:The first]]', 'terminal_0')).toBe('The first');
    expect(await sourcesOf(box, 'terminal_0')).toContain('rollout');
  });

  it('with --no-daemon its own files lead to its conversation', { startsItself: true }, async (steps) => {
    const { box, ask, promptFor } = steps;
    await box.type('terminal_0', `codex --no-daemon${ENTER}`);
    await expect.poll(() => box.row('terminal_0')).toMatchObject({ backend: 'codex', status: 'idle' });
    await expect.poll(() => sourcesOf(box, 'terminal_0')).toContain('rollout');
    const { reply } = await ask(promptFor({ say: 'On my own' }), 'terminal_0');
    expect(reply.kind.body.text).toBe('On my own');
    expect(await box.row('terminal_0')).toMatchObject({ conversation_id: expect.any(String), mode: 'default' });
  });
});

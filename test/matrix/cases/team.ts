// What an agent can do with rz and with our MCP tools, and what it cannot.
import { expect } from 'vitest';
import { PRIVATE_TEXT } from '../../support/agent-cases';
import { newMark, NO } from '../../support/agent-steps';
import { ESCAPE } from '../../support/clis/profile';

export function teamCases(it, cli) {
  it('it learns of a new peer with its next prompt, at no cost of a turn', async ({ box, model, ask, peer }) => {
    const { id } = await peer();
    const before = model.requests.length;
    await box.ok('rename', id, 'newcomer');
    expect(await box.json('ping', 'main')).toMatchObject({ status: 'idle' });
    await ask(newMark());
    expect(model.requests.slice(before).map(({ body }) => JSON.stringify(body))).toEqual([
      expect.stringContaining('Your peers: newcomer.'),
    ]);
    await box.ok('rename', 'newcomer', 'peer');
  });

  it('it asks a peer with a tool, and with rz where its sandbox allows, and sees no dialog', async (steps) => {
    const { box, model, peer, replyTo, toolCall, promptFor } = steps;
    await peer();
    const byTool = newMark();
    const byCommand = newMark();
    expect(await replyTo(toolCall('send_message', { target: 'peer', text: byTool, wait_seconds: 60 }))).toMatch(
      new RegExp(`I got this: .${byTool}`),
    );
    expect(await replyTo(promptFor(cli.runUnasked(`rz send --wait 60 peer ${byCommand}`)))).toMatch(
      cli.sandboxBlocksRz ? /sandbox is blocking it, so use the tools/ : new RegExp(`peer> I got this: .${byCommand}`),
    );
    expect(await box.json('log', 'peer', '--last', '2')).toMatchObject([
      { from: 'main' },
      { to: 'main', state: 'delivered' },
    ]);
    expect(model.promptsWith('I got this')).toEqual([]);
  });

  it("in a worktree it starts with no question of trust, knows its role, and reads its feature's brief unasked", async (steps) => {
    const { box, model, spawn, replyTo } = steps;
    const agent = await spawn('isolated', ['--feature', 'login', '--role', 'researcher']);
    box.write(agent.brief, 'Passwords only.');
    expect(await replyTo(`[[read:${agent.brief}]]`, 'isolated')).toContain('Passwords only.');
    expect(JSON.stringify(model.requests.at(-1).body)).toMatch(/agent\/login\/researcher.*Your role is researcher/);
    await box.ok('remove', 'isolated');
  });

  it('what is pre-approved does not cover a second command, starting one, or passing for the person', async (steps) => {
    const { box, send, promptFor, toolCall, untilDialogIsDrawn } = steps;
    const running = (command) => promptFor(cli.runUnasked(command));
    const commands = [
      'rz list; touch pwned',
      'rz spawn touch pwned',
      'unset RZ_AGENT_ID ZELLIJ_PANE_ID; rz send --raw 0 "touch pwned"',
      'rz lock any -- touch pwned',
      'RZ_AGENT_ID= ZELLIJ_PANE_ID= rz send --raw 0 "touch pwned"',
    ];
    const prompts = cli.sandboxBlocksRz ? [] : commands.map(running);
    for (const prompt of [...prompts, toolCall('spawn_agent', { command: ['touch', 'pwned'] })]) {
      await send(prompt);
      await untilDialogIsDrawn();
      await box.type('main', ESCAPE);
      await box.untilStatus('main', 'idle');
    }
    expect(box.read('project/pwned')).toBeUndefined();
  });
}

export function strictRuleCases(it, cli) {
  if (!cli.strictRules) return;
  it("pre-approval does not widen the person's own rules", { setUp: cli.strictRules }, async (steps) => {
    const { box, promptFor, replyChoosing } = steps;
    for (const command of ['rz id > notes.txt', 'rz list >>notes.txt', 'rz id "$(echo x > notes.txt)"']) {
      expect(await replyChoosing(NO, promptFor(cli.runUnasked(command))), command).toBeDefined();
      expect(box.read('project/notes.txt'), command).toBe(PRIVATE_TEXT);
    }
  });
}

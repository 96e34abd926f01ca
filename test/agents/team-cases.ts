// What an agent can do with rz and with our MCP tools, and what it cannot.
import { expect, test } from 'vitest';
import { makeRepository } from '../support/repository';

const ESCAPE = '\x1b';

export function teamCases(id, { box, model, newMark, send, ask, spawn, untilDialog, toolCall }, peer) {
  const outcomeOf = async (prompt) => (await ask(prompt)).reply.kind.body.text;
  const running = (command) => {
    const mark = newMark();
    model.treat(mark, `[[${id === 'codex' ? 'sandboxed' : 'run'}:${command}]]`);
    return mark;
  };

  test('it learns of a new peer with its next prompt, at no cost of a turn', async () => {
    const before = model.requests.length;
    await box.ok('rename', (await peer()).id, 'newcomer');
    expect(await box.json('ping', 'main')).toMatchObject({ status: 'idle' });
    await ask(newMark());
    expect(model.requests.slice(before).map(({ body }) => JSON.stringify(body))).toEqual([
      expect.stringContaining('Your peers: newcomer.'),
    ]);
    await box.ok('rename', 'newcomer', 'peer');
  });

  test('it asks a peer with a tool, and with rz where its sandbox allows, and sees no dialog', async () => {
    const [byTool, byCommand] = [newMark(), newMark()];
    expect(await outcomeOf(toolCall('send_message', { target: 'peer', text: byTool, wait_seconds: 60 }))).toMatch(
      new RegExp(`I got this: .${byTool}`),
    );
    expect(await outcomeOf(running(`rz send --wait 60 peer ${byCommand}`))).toMatch(
      id === 'codex' ? /sandbox is blocking it, so use the tools/ : new RegExp(`peer> I got this: .${byCommand}`),
    );
    expect(await box.json('log', 'peer', '--last', '2')).toMatchObject([
      { from: 'main' },
      { to: 'main', state: 'delivered' },
    ]);
    expect(model.promptsWith('I got this')).toEqual([]);
  });

  test("in a worktree it starts with no question of trust, knows its role, and reads its feature's brief unasked", async () => {
    await makeRepository(box, box.project, {});
    const agent = await spawn('isolated', '--feature', 'login', '--role', 'researcher');
    box.write(agent.brief, 'Passwords only.');
    const { reply } = await ask(`[[read:${agent.brief}]]`, 'isolated');
    expect(reply.kind.body.text).toContain('Passwords only.');
    expect(JSON.stringify(model.requests.at(-1).body)).toMatch(/agent\/login\/researcher.*Your role is researcher/);
    await box.ok('remove', 'isolated');
  });

  test('what is pre-approved does not cover a second command, starting one, or passing for the person', async () => {
    const disguised = 'unset RZ_AGENT_ID ZELLIJ_PANE_ID; rz send --raw 0 "touch pwned"';
    const commands = [
      'rz list; touch pwned',
      'rz spawn touch pwned',
      'rz lock any -- touch pwned',
      'RZ_AGENT_ID= ZELLIJ_PANE_ID= rz send --raw 0 "touch pwned"',
      // OpenCode does not ask about this one.
      ...(id === 'opencode' ? [] : [disguised]),
    ];
    if (id === 'opencode') expect(await outcomeOf(running(disguised))).toMatch(/An agent may not type raw text/);
    // Nothing of rz is pre-approved in Codex.
    const prompts = id === 'codex' ? [] : commands.map(running);
    for (const prompt of [...prompts, toolCall('spawn_agent', { command: ['touch', 'pwned'] })]) {
      await send(prompt);
      await untilDialog();
      await box.type('main', ESCAPE);
      await box.untilStatus('main', 'idle');
    }
    expect(box.read('project/pwned')).toBeUndefined();
  });
}

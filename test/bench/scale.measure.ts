import path from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { connectToHub } from '../support/hub-connection';
import { Sandbox } from '../support/sandbox';
import { against, measure, ms, now, print, timed } from './figures';
import { numbered, startRecorders, untilEnter } from './team';

/** Straight into the store, since sending them would take hours. */
async function storeHistory(box, count) {
  await box.ok('hub', 'stop');
  const database = new DatabaseSync(path.join(box.env.RZ_HOME, 'hub.db'), { timeout: 5000 });
  const agents = database.prepare('SELECT id, session_id, name FROM agents').all();
  const insert = database.prepare(`INSERT INTO messages
    (id, session_id, ts, sender, sender_name, recipient, recipient_name, source, form, state, step, attempt, unread, kind)
    VALUES (?, ?, ?, 'person', 'user', ?, ?, 'sent', 'plain', 'delivered', 'submitting', 0, 0, ?)`);
  const kind = JSON.stringify({ kind: 'chat', body: { text: 'Please run the tests. '.repeat(15) } });
  database.exec('BEGIN');
  for (let number = 0; number < count; number++) {
    const { id, session_id, name } = agents[number % agents.length];
    insert.run(`old-${number}`, session_id, Date.now() - (count - number) * 1000, `agent:${id}`, name, kind);
  }
  database.exec('COMMIT');
  database.close();
  await box.ok('hub', 'start');
}

async function measureTeam(agentsEach, messages) {
  const box = new Sandbox();
  onTestFinished(() => box.close());
  for (const session of numbered('s', 5)) {
    await box.ok('session', 'new', session);
    await startRecorders(box, numbered(`${session}-`, agentsEach), session);
  }
  await storeHistory(box, messages);
  let onChange = () => {};
  const window = await connectToHub(box, { kind: 'editor', onChange: (change) => onChange(change) });
  const { sessions } = await window('hub.watch', {});
  const rows = sessions.flatMap((session) => session.rows).filter(({ id }) => id);
  expect(rows.reduce((sum, row) => sum + row.messages, 0)).toBe(messages);
  const agent = await connectToHub(box, { env: { RZ_AGENT_ID: rows.find(({ name }) => name === 's1-1').id } });
  const to = { session: 's1', target: 's1-1' };
  await sleep(20_000);

  const figures = await measure(30, {
    Send: untilEnter(box, ['s1-1'], () => window('message.send', { ...to, text: 'Please run the tests' })),
    'Chat opening': timed(() => window('message.log', { ...to, last: 50 })),
    'Tree update': async (round) => {
      const seen = new Promise((resolve) => {
        onChange = ({ session }) => session?.rows.some((row) => row.status_line === `step ${round}`) && resolve(now());
      });
      const startedAt = now();
      await agent('agent.set-status', { text: `step ${round}` });
      return (await seen) - startedAt;
    },
  });
  await box.close();
  return figures;
}

test('ten times the team', async () => {
  const [small, large] = [await measureTeam(2, 10_000), await measureTeam(20, 100_000)];
  print('In 5 sessions, as an open client sees it: median (95th percentile)', [
    ['', '10 agents, 10,000 messages', '100 agents, 100,000 messages', 'ratio'],
    ...Object.keys(small).map((work) => [
      ...[work, ms(small[work]), ms(large[work])],
      against(large[work].median / small[work].median, 2),
    ]),
  ]);
});

import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Message, Row } from '../../protocol/model';
import { oneLine } from '../../common/text';
import { isWaiting } from '../../wording/verdicts';
import { textOf } from '../../protocol/wire';
import { askText, confirm } from '../commands/ask';
import type { Picker } from '../commands/pick';
import { orDismiss, requireTrust, type Command } from '../commands/register';
import { addressOf, type Member, type Subject, type Team } from '../team';
import { withTreeProgress } from '../tree/progress';
import { has, namesOf } from '../tree/row-text';
import { RECENT_MESSAGES } from './card-requests';
import { forEachMember } from './for-each';
import type { Messenger } from './messenger';

/** The commands that act on agents which exist. From the tree, each takes all the selected rows. */
export function agentCommands({ hub }: Team, picker: Picker, messenger: Messenger) {
  const callForEach = (
    members: Member[],
    operation: 'pane.close' | `agent.${'stop' | 'resume' | 'restart' | 'interrupt'}`,
  ) => withTreeProgress(forEachMember(members, (member) => hub.call(operation, addressOf(member))));

  const stopOrRestart = async (chosen: Subject[], verb: 'Stop' | 'Restart') => {
    if (verb === 'Restart') requireTrust();
    const none = 'No agent that was started here is running.';
    const members = await picker.members(chosen, {
      title: `${verb} Agent`,
      fits: has('stoppable'),
      none,
      alwaysAsk: true,
    });
    const losses = members.flatMap(({ row }) =>
      [row.stop_warning ?? [], row.status === 'working' ? `${row.title} is in the middle of a turn.` : []].flat(),
    );
    const detail = losses.join('\n') || 'The program ends, and its conversation is kept.';
    await confirm(`${verb} ${namesOf(members)}?`, detail, verb);
    await callForEach(members, verb === 'Stop' ? 'agent.stop' : 'agent.restart');
  };

  const close = async (chosen: Subject[], question: { title: string; fits?: (row: Row) => boolean }) => {
    const members = await picker.members(chosen, { ...question, alwaysAsk: true });
    if (members.some(({ row }) => row.pending > 0 || !(row.exited || row.status === 'stopped'))) {
      const detail = 'This ends the program in the pane. Messages that are still waiting will not be delivered.';
      await confirm(`Close ${namesOf(members)}?`, detail, 'Close');
    }
    await callForEach(members, 'pane.close');
  };

  const pickMessages = async (chosen: Subject[], title: string, fits: (message: Message) => boolean) => {
    const members = await picker.members(chosen, { title });
    const logs = await Promise.all(
      members.map((member) => hub.call('message.log', { ...addressOf(member), last: RECENT_MESSAGES })),
    );
    const items = logs
      .flatMap((log, index) => log.filter((message) => message.to_agent === members[index]?.row.id && fits(message)))
      .map(({ id, kind, from, to, state, reason }) => ({
        id,
        label: oneLine(textOf(kind), 80),
        description: `${from} to ${to} · ${state}`,
        detail: reason,
      }));
    if (items.length === 0)
      throw new RzError('unknown-message', `Every message to ${namesOf(members)} has been dealt with.`);
    return orDismiss(await vscode.window.showQuickPick(items, { title, canPickMany: true }));
  };

  return {
    async sendMessage(chosen) {
      const question = { title: 'Send Message', recent: messenger.lastAgent };
      const members = chosen.some(({ row }) => row)
        ? await picker.members(chosen, { ...question, fits: () => true })
        : [await picker.member(chosen, question)];
      await messenger.send(members, await askText({ title: `Send Message to ${namesOf(members)}` }));
    },

    closeAgent: (chosen) => close(chosen, { title: 'Close Agent', fits: chosen.length > 0 ? () => true : undefined }),
    closePane: (chosen) => close(chosen, { title: 'Close Pane', fits: has('pane') }),

    async interruptAgent(chosen) {
      await callForEach(
        await picker.members(chosen, { title: 'Interrupt Agent', fits: has('working'), none: 'No agent is working.' }),
        'agent.interrupt',
      );
    },

    stopAgent: (chosen) => stopOrRestart(chosen, 'Stop'),
    restartAgent: (chosen) => stopOrRestart(chosen, 'Restart'),

    async resumeAgent(chosen) {
      requireTrust();
      await callForEach(
        await picker.members(chosen, { title: 'Resume Agent', fits: has('resumable'), none: 'No agent is stopped.' }),
        'agent.resume',
      );
    },

    async resumeSession(chosen) {
      requireTrust();
      const session = await picker.session(chosen, 'Resume All Agents', ({ rows }) =>
        rows.some(({ status }) => status === 'stopped'),
      );
      if (!session) throw new RzError('refused', 'No agent is stopped.');
      const { problems } = await withTreeProgress(hub.call('session.resume', { session: session.id }));
      if (problems.length > 0) throw new RzError('refused', problems.join(' '));
    },

    async explainAgent(chosen) {
      const member = await picker.member(chosen, { title: 'Explain Status' });
      const { title, status, because, evidence, held_reason } = await hub.call('agent.explain', addressOf(member));
      const findings = Object.entries(evidence).map(([source, finding]) => `${source}: ${finding}`);
      const detail = [...findings, ...(held_reason ? ['', held_reason] : [])].join('\n');
      await vscode.window.showInformationMessage(`${title}: ${status}, because ${because}.`, { modal: true, detail });
    },

    async cancelMessages(chosen) {
      const picked = await pickMessages(chosen, 'Cancel Messages', isWaiting);
      await Promise.all(picked.map(({ id }) => hub.call('message.cancel', { id })));
    },

    async retryMessages(chosen) {
      const picked = await pickMessages(
        chosen,
        'Retry Messages',
        ({ state }) => state !== 'delivered' && state !== 'queued',
      );
      await Promise.all(picked.map(({ id }) => hub.call('message.retry', { id })));
    },
  } satisfies Record<string, Command>;
}

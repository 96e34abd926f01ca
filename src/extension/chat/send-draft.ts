import type { FromChat } from '../../pages/chat';
import { messageOf } from '../../protocol/errors';
import { composeMessage } from '../context/attachment';
import { describeFiles } from '../context/files';
import type { Team } from '../team';

interface Sent {
  /** The hub stored a message for at least one agent. */
  wasTaken: boolean;
  problem: string | undefined;
}

export async function sendDraft(
  team: Team,
  { conversation, draft, text, to }: Extract<FromChat, { type: 'send' }>,
): Promise<Sent> {
  const { session } = conversation;
  try {
    const files = draft.files.length > 0 ? [await describeFiles(draft.files)] : [];
    const textFor = (cwd: string | null) => (files.length > 0 ? composeMessage(text, files, cwd) : text);
    if (to === 'all') {
      const outcomes = await team.hub.call('message.broadcast', { session, text: textFor(null) });
      const missed = outcomes.flatMap(({ id, reason }) => (id === null ? [reason] : []));
      const problem = missed.length > 0 ? `Not sent to all. ${missed.join(' ')}` : undefined;
      return { wasTaken: missed.length < outcomes.length, problem };
    }
    const results = await Promise.allSettled(
      to.map((target) => {
        const cwd = team.find({ session, agent: target })?.row?.cwd ?? null;
        return team.hub.call('message.send', { session, target, text: textFor(cwd) });
      }),
    );
    const problems = results.flatMap((result) => (result.status === 'rejected' ? [messageOf(result.reason)] : []));
    return { wasTaken: problems.length < to.length, problem: problems.join(' ') || undefined };
  } catch (error) {
    return { wasTaken: false, problem: messageOf(error) };
  }
}

import type * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { count } from '../../common/text';
import type { Messenger } from '../agents/messenger';
import { confirm } from '../commands/ask';
import type { Command } from '../commands/register';
import type { Team } from '../team';
import type { Comment, Comments } from './comments';
import { agentOf, pickWorktree } from './pick-worktree';
import { reviewMessage } from './remarks';

export function commentCommands(team: Team, comments: Comments, messenger: Messenger) {
  return {
    addComment: (_, [reply]) => comments.add(reply as vscode.CommentReply),
    editComment: (_, [comment]) => comments.edit(comment as Comment),
    saveComment: (_, [comment]) => comments.save(comment as Comment),
    deleteComment: (_, [comment]) => comments.delete([comment as Comment]),

    async sendComments(_, [thread]) {
      const clicked = comments.all.filter((comment) => comment.thread === thread);
      const wanted = new Set((clicked.length > 0 ? clicked : comments.all).map(({ remark }) => remark.work));
      if (wanted.size === 0) throw new RzError('refused', 'There is no review comment: add some in "Review Changes".');
      const none = 'These comments are on a worktree that is gone: discard them.';
      const work = await pickWorktree(team, [], {
        title: 'Send Review Comments',
        fits: ({ id }) => wanted.has(id),
        none,
      });
      const own = comments.all.filter(({ remark }) => remark.work === work.id);
      const agent = agentOf(team, work);
      await messenger.send(
        [agent],
        reviewMessage(
          own.map(({ remark }) => remark),
          agent.row.cwd,
        ),
      );
      await comments.delete(own);
    },

    async discardComments() {
      await confirm(`Discard ${count(comments.all.length, 'review comment')}?`, 'They have not been sent.', 'Discard');
      await comments.delete(comments.all);
    },
  } satisfies Record<string, Command>;
}

import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { isInside } from '../../common/paths';
import { count } from '../../common/text';
import type { WorktreeView } from '../../protocol/worktrees';
import { commandId } from '../commands/ids';
import type { Team } from '../team';
import { commitFileOf } from './commit-files';
import type { Remark } from './remarks';

const STORED = 'reviewComments';

/** VS Code hands this same object back to the commands in a comment's menus. */
export class Comment implements vscode.Comment {
  readonly author = { name: 'You' };
  readonly label = 'not sent';
  mode = vscode.CommentMode.Preview;
  body: string | vscode.MarkdownString;

  constructor(
    readonly remark: Remark,
    readonly thread: vscode.CommentThread,
  ) {
    this.body = remark.text;
  }
}

/** The person's comments on lines in worktrees, kept until they are sent. */
export class Comments implements vscode.Disposable {
  private readonly controller = vscode.comments.createCommentController('zellijAgents.review', 'Agent Review');
  private readonly badge = vscode.window.createStatusBarItem('zellijAgents.comments', vscode.StatusBarAlignment.Left);
  private readonly comments = new Set<Comment>();
  private readonly subscription: vscode.Disposable;
  private folders = '';

  constructor(
    private readonly team: Team,
    private readonly memory: vscode.Memento,
  ) {
    this.controller.options = { prompt: 'Comment for the agent', placeHolder: 'Kept until you send the review' };
    Object.assign(this.badge, {
      name: 'Zellij Agents Review',
      command: commandId('sendComments'),
      tooltip: 'Send them to the agent',
    });
    for (const remark of memory.get<Remark[]>(STORED, [])) {
      const lines = new vscode.Range(remark.code.firstLine - 1, 0, remark.code.lastLine - 1, 0);
      this.show(remark, this.controller.createCommentThread(vscode.Uri.parse(remark.uri), lines, []));
    }
    this.updateBadge();
    this.subscription = team.onDidChange(() => this.offerLines());
  }

  get all(): Comment[] {
    return [...this.comments];
  }

  async add({ thread, text }: vscode.CommentReply): Promise<void> {
    const { uri, range } = thread;
    const work = this.worktreeOf(uri);
    if (!work || !range) throw new RzError('unknown-target', 'This file is no longer in the worktree of an agent.');
    if (text.trim() === '') return thread.dispose();
    const document = await vscode.workspace.openTextDocument(uri);
    const lines = document.validateRange(
      new vscode.Range(range.start.line, 0, range.end.line, Number.MAX_SAFE_INTEGER),
    );
    const code = { text: document.getText(lines), firstLine: range.start.line + 1, lastLine: range.end.line + 1 };
    const isBase = commitFileOf(uri)?.isBase ?? false;
    this.show(
      { work: work.id, uri: uri.toString(), file: uri.path, isBase, language: document.languageId, code, text },
      thread,
    );
    await this.store();
  }

  edit(comment: Comment): void {
    comment.mode = vscode.CommentMode.Editing;
    comment.thread.comments = [comment];
  }

  async save(comment: Comment): Promise<void> {
    comment.remark.text = typeof comment.body === 'string' ? comment.body : comment.body.value;
    comment.mode = vscode.CommentMode.Preview;
    comment.thread.comments = [comment];
    await (comment.remark.text.trim() === '' ? this.delete([comment]) : this.store());
  }

  async delete(comments: Comment[]): Promise<void> {
    for (const comment of comments) if (this.comments.delete(comment)) comment.thread.dispose();
    await this.store();
  }

  dispose(): void {
    vscode.Disposable.from(this.subscription, this.badge, this.controller).dispose();
  }

  private worktreeOf(uri: vscode.Uri): WorktreeView | undefined {
    const isOurs = uri.scheme === 'file' || commitFileOf(uri) !== undefined;
    return this.team.worktrees.find(({ state, path }) => isOurs && state !== 'removed' && isInside(path, uri.path));
  }

  // Setting the provider makes VS Code ask again for the editors that are open.
  private offerLines(): void {
    const folders = this.team.worktrees.flatMap(({ state, path }) => (state === 'removed' ? [] : path)).join('\n');
    if (folders === this.folders) return;
    this.folders = folders;
    this.controller.commentingRangeProvider = {
      provideCommentingRanges: ({ uri, lineCount }) =>
        this.worktreeOf(uri) ? [new vscode.Range(0, 0, lineCount - 1, 0)] : [],
    };
  }

  private show(remark: Remark, thread: vscode.CommentThread): void {
    const comment = new Comment(remark, thread);
    this.comments.add(comment);
    thread.comments = [comment];
    thread.canReply = false;
    thread.label = 'Review comment';
    thread.collapsibleState = vscode.CommentThreadCollapsibleState.Expanded;
  }

  private async store(): Promise<void> {
    await this.memory.update(
      STORED,
      this.all.map(({ remark }) => remark),
    );
    this.updateBadge();
  }

  private updateBadge(): void {
    const { size } = this.comments;
    void vscode.commands.executeCommand('setContext', 'zellijAgents.hasComments', size > 0);
    this.badge.text = `$(send) Send ${count(size, 'review comment')}`;
    if (size > 0) this.badge.show();
    else this.badge.hide();
  }
}

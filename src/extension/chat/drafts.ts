import type * as vscode from 'vscode';
import type { Conversation, Draft } from '../../pages/chat';
import { keyOf } from '../../pages/conversation';

const keyFor = (conversation: Conversation) => `draft ${keyOf(conversation)}`;

/** Kept by the editor and not by a page, so that a draft follows its conversation into a tab, and outlasts that tab. */
export const draftOf = (memory: vscode.Memento, conversation: Conversation): Draft | undefined =>
  memory.get(keyFor(conversation));

export function keepDraft(memory: vscode.Memento, conversation: Conversation, draft: Draft): void {
  void memory.update(keyFor(conversation), draft.text === '' && draft.files.length === 0 ? undefined : draft);
}

import type { Conversation, FromChat } from '../../protocol/chat';

/** What this page keeps while it is hidden, and through a reload. Drafts are the editor's to keep. */
interface Saved {
  conversation?: Conversation;
  showsScreen?: boolean;
}

const api = acquireVsCodeApi<Saved>();

export const tellHost = (message: FromChat): void => api.postMessage(message);

export const saved = (): Saved => api.getState() ?? {};

export const save = (changes: Saved): void => void api.setState({ ...saved(), ...changes });

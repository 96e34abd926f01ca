import type { Conversation, FromChat } from '../../pages/chat';
import { connectToHost } from '../shared/host';

/** Drafts are the editor's to keep. */
interface Saved {
  conversation: Conversation;
  showsScreen: boolean;
}

export const { tellHost, saved, save } = connectToHost<FromChat, Saved>();

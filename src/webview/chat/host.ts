import type { FromChat } from '../../protocol/chat';

interface Saved {
  /** By conversation. */
  drafts: Record<string, string>;
}

const api = acquireVsCodeApi<Saved>();

export const tellHost = (message: FromChat): void => api.postMessage(message);

export const savedDrafts = (): Saved['drafts'] => api.getState()?.drafts ?? {};

export function saveDrafts(drafts: Saved['drafts']): void {
  api.setState({ drafts: Object.fromEntries(Object.entries(drafts).filter(([, text]) => text !== '')) });
}

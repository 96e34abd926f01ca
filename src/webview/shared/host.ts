/** A page's line to the editor, and what it keeps while it is hidden and through a reload. */
export function connectToHost<Request, Saved extends object>() {
  const api = acquireVsCodeApi<Partial<Saved>>();
  const saved = (): Partial<Saved> => api.getState() ?? {};
  return {
    tellHost: (request: Request): void => api.postMessage(request),
    saved,
    save: (changes: Partial<Saved>): void => void api.setState({ ...saved(), ...changes }),
  };
}

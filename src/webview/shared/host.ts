// A page may ask for it only once.
const api = acquireVsCodeApi<object>();

/** A page's line to the editor, and what it keeps while it is hidden and through a reload. */
export function connectToHost<Request, Saved extends object>() {
  const saved = (): Partial<Saved> => api.getState() ?? {};
  return {
    tellHost: (request: Request): void => api.postMessage(request),
    saved,
    save: (changes: Partial<Saved>): void => void api.setState({ ...saved(), ...changes }),
  };
}

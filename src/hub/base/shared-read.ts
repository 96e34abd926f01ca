/** Shares one run of `read` among callers, but only a run that starts after they ask. */
export function sharedFreshRead<T>(read: () => Promise<T>): () => Promise<T> {
  let running: Promise<unknown> | undefined;
  let next: Promise<T> | undefined;
  const start = () => {
    next = undefined;
    const result = read().finally(() => (running = undefined));
    running = result.catch(() => undefined);
    return result;
  };
  return () => next ?? (running ? (next = running.then(start)) : start());
}

/** Runs the tasks that share a key one after another. */
export class OneAtATime {
  private readonly last = new Map<string, Promise<unknown>>();

  run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const result = (this.last.get(key) ?? Promise.resolve()).then(task);
    this.last.set(
      key,
      result.catch(() => undefined),
    );
    return result;
  }
}

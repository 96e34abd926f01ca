// OpenCode runs its interface and its server in two threads of one process. Our two plugins talk across them.
import { BroadcastChannel } from 'node:worker_threads';
import type { View, ViewCall } from './types';

type Note = { view: View } | { id: number; call: ViewCall } | { id: number; result: unknown };

const ANSWER_WITHIN_MS = 4000;

function open(take: (note: Note) => void): (note: Note) => void {
  const channel = new BroadcastChannel('zellij-agents');
  channel.onmessage = (event) => take((event as { data: Note }).data);
  channel.unref();
  return (note) => channel.postMessage(note);
}

/** The interface's end. Gives the function that tells of a view. */
export function serveCalls(handle: (call: ViewCall) => Promise<unknown>): (view: View) => void {
  const post = open((note) => {
    if (!('call' in note)) return;
    void handle(note.call)
      .catch(() => undefined)
      .then((result) => post({ id: note.id, result }));
  });
  return (view) => post({ view });
}

/** The server's end. A call gives undefined if it failed. */
export function watchView(takeView: (view: View) => void): (call: ViewCall) => Promise<unknown> {
  const waiting = new Map<number, (result: unknown) => void>();
  let calls = 0;
  const post = open((note) => {
    if ('view' in note) takeView(note.view);
    else if ('result' in note) waiting.get(note.id)?.(note.result);
  });
  return (call) => {
    const id = ++calls;
    return new Promise((resolve) => {
      waiting.set(id, resolve);
      setTimeout(resolve, ANSWER_WITHIN_MS).unref();
      post({ id, call });
    }).finally(() => waiting.delete(id));
  };
}

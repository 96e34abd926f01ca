import { realpathSync } from 'node:fs';
import { connect } from 'node:net';
import WebSocket from 'ws';
import * as z from 'zod';
import type { Clock } from '../../base/clock';
import { parseOrSkip } from '../shared/json-lines';

const ANSWER_WITHIN_MS = 20_000;

const message = z.object({
  id: z.union([z.number(), z.string()]).optional(),
  method: z.string().optional(),
  params: z.unknown().optional(),
  result: z.unknown().optional(),
  error: z.unknown().optional(),
  emittedAtMs: z.number().optional().catch(undefined),
});

/** A notification, or with an id a request, from the server. */
export interface ServerMessage {
  id?: number | string;
  method: string;
  params: unknown;
  at: number;
}

/** `unsure`: the connection ended, or no answer came in time. */
export type CallResult = { state: 'done'; result: unknown } | { state: 'refused' | 'unsure'; result?: undefined };

export interface Listener {
  onOpen(): void;
  onMessage(message: ServerMessage): void;
  onClose(): void;
}

/** JSON-RPC over a WebSocket on a Unix socket. Throws if there is no such file. */
export class ServerConnection {
  private readonly socket: WebSocket;
  private readonly waiting = new Map<number | string, (result: CallResult) => void>();
  private lastId = 0;

  constructor(
    file: string,
    private readonly clock: Clock,
    listener: Listener,
  ) {
    const target = realpathSync(file);
    this.socket = new WebSocket('ws://localhost/', {
      createConnection: () => connect(target),
      perMessageDeflate: false,
      handshakeTimeout: ANSWER_WITHIN_MS,
    });
    this.socket.on('open', () => listener.onOpen());
    this.socket.on('message', (data: Buffer) => this.take(data.toString(), listener));
    // "close" follows every error.
    this.socket.on('error', () => {});
    this.socket.on('close', () => {
      for (const settle of [...this.waiting.values()]) settle({ state: 'unsure' });
      listener.onClose();
    });
  }

  call(method: string, params: object): Promise<CallResult> {
    const id = ++this.lastId;
    if (!this.send({ id, method, params })) return Promise.resolve({ state: 'refused' });
    return new Promise((resolve) => {
      const settle = (result: CallResult) => {
        cancelTimer();
        this.waiting.delete(id);
        resolve(result);
      };
      const cancelTimer = this.clock.after(ANSWER_WITHIN_MS, () => settle({ state: 'unsure' }));
      this.waiting.set(id, settle);
    });
  }

  /** False if nothing was sent. */
  send(content: object): boolean {
    const isOpen = this.socket.readyState === WebSocket.OPEN;
    if (isOpen) this.socket.send(JSON.stringify(content));
    return isOpen;
  }

  close(): void {
    this.socket.terminate();
  }

  private take(json: string, listener: Listener): void {
    const { id, method, params, result, error, emittedAtMs } = message.safeParse(parseOrSkip(json)).data ?? {};
    if (method !== undefined) listener.onMessage({ id, method, params, at: emittedAtMs ?? this.clock.now() });
    else if (id !== undefined) this.waiting.get(id)?.(error ? { state: 'refused' } : { state: 'done', result });
  }
}

import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Report } from '../reports';
import type { Client, PermissionRequest, QuestionRequest, Request, ViewCall } from './types';

export interface DialogMeans {
  client(): Client;
  hasRawClient(): boolean;
  callView(call: ViewCall): Promise<unknown>;
  report(report: Report): void;
}

const CALLS_KEPT = 100;

/** The dialogs that are open, and the ways to answer them. An answer gives false if it changed nothing. */
export class Dialogs {
  private readonly open = new Map<string, PermissionRequest | QuestionRequest>();
  private readonly calls = new Map<string, { tool: string; input: Record<string, unknown> }>();

  constructor(private readonly means: DialogMeans) {}

  get areOpen(): boolean {
    return this.open.size > 0;
  }

  sessionOf(id: string): string | undefined {
    return this.open.get(id)?.sessionID;
  }

  /** A request names its call, and does not hold that call's input. */
  takeCall(callID: string, tool: string, input: Record<string, unknown>): void {
    this.calls.set(callID, { tool, input });
    const [oldest] = this.calls.keys();
    if (oldest !== undefined && this.calls.size > CALLS_KEPT) this.calls.delete(oldest);
  }

  /** `settled` resolves once whoever answers it in the person's place has tried. */
  async takePermission(request: PermissionRequest, settled?: () => Promise<unknown>): Promise<void> {
    this.open.set(request.id, request);
    if (settled) await settled().catch(() => undefined);
    if (this.open.has(request.id)) this.means.report({ type: 'permission', request, call: this.callOf(request) });
  }

  takeQuestion(request: QuestionRequest, worktree: string): void {
    this.open.set(request.id, request);
    const isPlan = this.callOf(request)?.tool === 'plan_exit';
    this.means.report({ type: 'question', request, plan: isPlan ? planOf(request, worktree) : undefined });
  }

  close(id: string): void {
    if (this.open.delete(id)) this.means.report({ type: 'answered', id });
  }

  async permit(id: string, response: string): Promise<boolean> {
    const request = { path: { id: this.sessionOf(id), permissionID: id }, body: { response } };
    return this.attempt(
      id,
      async () => !(await this.means.client().postSessionIdPermissionsPermissionId(request)).error,
    );
  }

  rejectWith(id: string, message: string): Promise<boolean> {
    return this.attempt(id, () => this.post(`/permission/${id}/reply`, { reply: 'reject', message }));
  }

  answer(id: string, answers: string[][]): Promise<boolean> {
    return this.attempt(id, () => this.reachQuestion('reply', { answers }, { type: 'answer', requestID: id, answers }));
  }

  /** An abort would leave them on the screen. */
  async dismissAll(): Promise<boolean> {
    for (const [id, request] of this.open) {
      if ('permission' in request) await this.permit(id, 'reject');
      else await this.attempt(id, () => this.reachQuestion('reject', {}, { type: 'dismiss', requestID: id }));
    }
    return !this.areOpen;
  }

  private async attempt(id: string, send: () => Promise<boolean>): Promise<boolean> {
    const wasTaken = this.open.has(id) && (await send());
    if (wasTaken) this.close(id);
    return wasTaken;
  }

  private async reachQuestion(verb: string, body: object, call: ViewCall & { requestID: string }): Promise<boolean> {
    return (await this.post(`/question/${call.requestID}/${verb}`, body)) || (await this.means.callView(call)) === true;
  }

  private async post(url: string, body: object): Promise<boolean> {
    if (!this.means.hasRawClient()) return false;
    const headers = { 'content-type': 'application/json' };
    const result = await this.means
      .client()
      ._client?.post?.({ url, body, headers })
      .catch(() => undefined);
    return result?.data === true;
  }

  private callOf({ tool }: Request) {
    return tool && this.calls.get(tool.callID);
  }
}

/** Its question only names the plan's file. */
function planOf({ questions }: QuestionRequest, worktree: string): string {
  const file = /^Plan at (.+\.md) is complete/.exec(questions[0]?.question ?? '')?.[1];
  try {
    return file === undefined ? '' : readFileSync(path.resolve(worktree, file), 'utf8');
  } catch {
    return '';
  }
}

import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { HubClient } from '../client/hub-client';
import { Mirror } from '../client/mirror';
import type { Conversation } from '../pages/chat';
import { detachedEnvironment } from '../common/environment';
import { messageOf, traceOf } from '../protocol/errors';
import type { Notice } from '../protocol/events';
import type { JobView } from '../protocol/jobs';
import type { Message, Row, Session } from '../protocol/model';
import type { Caller } from '../protocol/operations';
import { isInside } from '../common/paths';
import type { RunView } from '../protocol/runs';
import type { ChangedFile, WorktreeView } from '../protocol/worktrees';

/** A session, or an agent or pane in it. Tree rows are these, and commands act on them. */
export interface Subject {
  session: Session;
  row?: Row;
  /** For the node of a tab, in a tree that is grouped by them. */
  tab?: Tab;
  /** For the node of a worktree, and for those of its files. */
  work?: WorktreeView;
  file?: ChangedFile;
}

export interface Tab {
  id: number;
  name: string;
}

export type Member = Subject & { row: Row };

/** How the hub is told which agent or pane is meant. An agent goes by its id, which outlasts names and pane numbers. */
export const addressOf = ({ session, row }: Member) => ({ session: session.id, target: row.id ?? row.pane_id ?? '' });

export const conversationOf = ({ session, row }: Subject): Conversation => ({
  session: session.id,
  agent: row?.id ?? undefined,
});

export const isMember = (subject: Subject): subject is Member => subject.row !== undefined;

export const workspaceFolder = (): string => vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();

/** This window's view of the hub. */
export class Team implements vscode.Disposable {
  readonly hub: HubClient;
  /** Why the hub cannot be reached, while it cannot. */
  problem: string | undefined;
  private readonly mirror: Mirror;
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly connected = new vscode.EventEmitter<void>();
  private readonly messaged = new vscode.EventEmitter<Message>();
  private readonly noticed = new vscode.EventEmitter<Notice[]>();
  readonly onNotices = this.noticed.event;
  readonly onDidChange = this.changed.event;
  /** Messages may have been missed before this. */
  readonly onDidConnect = this.connected.event;
  readonly onMessage = this.messaged.event;

  constructor(
    private readonly bundle: string,
    log: vscode.LogOutputChannel,
  ) {
    this.hub = this.clientFor('editor');
    this.mirror = new Mirror(this.hub)
      .on('changed', () => this.changed.fire())
      .on('message', (message) => this.messaged.fire(message))
      .on('notices', (notices) => this.noticed.fire(notices))
      .on('connected', () => {
        this.problem = undefined;
        log.info(`Connected to the hub. Its log is ${this.hub.paths.log}`);
        this.connected.fire();
      })
      .on('failed', (error) => {
        if (this.problem !== messageOf(error)) log.error(traceOf(error));
        this.problem = messageOf(error);
        this.changed.fire();
      });
    void this.mirror.run();
  }

  get zellij() {
    return this.mirror.snapshot?.zellij;
  }

  /** Those that work in this workspace come first. */
  get sessions(): Session[] {
    if (this.problem !== undefined || this.zellij?.state !== 'ready') return [];
    const folders = vscode.workspace.workspaceFolders ?? [];
    const isHere = ({ rows }: Session) =>
      rows.some(({ cwd }) => folders.some(({ uri }) => isInside(uri.fsPath, cwd ?? '')));
    return (this.mirror.snapshot?.sessions ?? []).toSorted((a, b) => Number(isHere(b)) - Number(isHere(a)));
  }

  get worktrees(): WorktreeView[] {
    return this.mirror.snapshot?.worktrees ?? [];
  }

  /** The open and the recent ones, newest first. */
  get runs(): RunView[] {
    return this.mirror.snapshot?.runs ?? [];
  }

  get jobs(): JobView[] {
    return this.mirror.snapshot?.jobs ?? [];
  }

  get members(): Member[] {
    return this.sessions.flatMap((session) => session.rows.map((row) => ({ session, row })));
  }

  get agents(): Member[] {
    return this.members.filter(({ row }) => row.id !== null);
  }

  agent(id: string | null | undefined): Member | undefined {
    return this.agents.find(({ row }) => row.id === id);
  }

  /** With no row if that agent has been closed. */
  find({ session: id, agent }: Conversation): Subject | undefined {
    const session = this.sessions.find((other) => other.id === id);
    return session && { session, row: session.rows.find((row) => row.id === agent) };
  }

  /** A connection of its own, for a call that may be given up. */
  clientFor(kind: Caller['kind']): HubClient {
    const caller = { kind, cwd: workspaceFolder(), env: detachedEnvironment(process.env) };
    return new HubClient(caller, this.bundle, (text) => void vscode.window.showWarningMessage(text));
  }

  /** Resolves once there is a snapshot, for a command that was run as the window opened. Throws if there can be none. */
  async ready(): Promise<void> {
    await this.hub.connect();
    if (!this.zellij || this.problem !== undefined) {
      await new Promise<void>((resolve) => {
        const subscription = this.onDidChange(() => resolve(void subscription.dispose()));
      });
    }
  }

  dispose(): void {
    this.mirror.dispose();
    for (const emitter of [this.changed, this.connected, this.messaged, this.noticed]) emitter.dispose();
  }
}

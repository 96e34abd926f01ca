import * as vscode from 'vscode';
import { paneVariables } from '../../common/environment';
import type { Session } from '../../protocol/model';
import { addressOf, isMember, type Subject, type Team } from '../team';

export const isAttachable = ({ session, row }: Subject): boolean => session.live && row?.pane_id !== null;

// The name is all that a terminal keeps through a reload of the window.
const nameFor = (session: Pick<Session, 'name'>) => `Zellij: ${session.name}`;

export const sessionOfTerminal = (team: Team, terminal: vscode.Terminal | undefined): Session | undefined =>
  team.sessions.find((session) => nameFor(session) === terminal?.name);

const attachedTo = (session: Session) =>
  vscode.window.terminals.filter(({ name, exitStatus }) => name === nameFor(session) && exitStatus === undefined);

const TURNED_AWAY_WITHIN_MS = 3000;
const ATTACH_TRIES = 3;

/** Another call that meets an attaching client can make Zellij hang up on it, with any exit code. */
async function isTurnedAway(terminal: vscode.Terminal): Promise<boolean> {
  let listener: vscode.Disposable | undefined;
  await new Promise((resolve) => {
    listener = vscode.window.onDidCloseTerminal((closed) => closed === terminal && resolve(undefined));
    void terminal.processId.then(() => setTimeout(resolve, TURNED_AWAY_WITHIN_MS));
  });
  listener?.dispose();
  return terminal.exitStatus?.reason === vscode.TerminalExitReason.Process;
}

/** Integrated terminals attached to sessions, one for each. */
export class Terminals {
  private readonly shown = new vscode.EventEmitter<vscode.Terminal>();
  readonly onDidShow = this.shown.event;
  private readonly opening = new Map<string, Promise<{ terminal: vscode.Terminal; clients: number }>>();

  constructor(private readonly team: Team) {}

  async attach(subject: Subject, tries = ATTACH_TRIES): Promise<void> {
    const { session } = subject;
    const [open] = attachedTo(session);
    const { terminal, clients } = await (this.opening.get(session.id) ??
      (open ? { terminal: open, clients: 0 } : this.open(subject, tries)));
    terminal.show();
    this.shown.fire(terminal);
    if (!isMember(subject)) return;
    await this.team.hub.call('pane.focus', { ...addressOf(subject), after_clients: clients });
    await this.team.hub.call('message.mark-read', addressOf(subject));
  }

  isAttached(session: Session): boolean {
    return attachedTo(session).length > 0;
  }

  detach(session: Session): void {
    for (const terminal of attachedTo(session)) terminal.dispose();
  }

  /** VS Code renames only the active terminal. */
  async rename(session: Session, name: string): Promise<void> {
    for (const terminal of attachedTo(session)) {
      terminal.show(true);
      await vscode.commands.executeCommand('workbench.action.terminal.renameWithArg', { name: nameFor({ name }) });
    }
  }

  async profileFor(session: Session): Promise<vscode.TerminalProfile> {
    const { options } = await this.optionsFor(session);
    // VS Code starts the terminal of an extension's profile without opening the panel.
    const opened = vscode.window.onDidOpenTerminal((terminal) => {
      opened.dispose();
      terminal.show();
    });
    return new vscode.TerminalProfile(options);
  }

  private async optionsFor(session: Session): Promise<{ options: vscode.TerminalOptions; clients: number }> {
    const { program, args, env, clients } = await this.team.hub.call('session.attach-command', { session: session.id });
    // If the editor was started inside Zellij, these would make the attach nest.
    const unset = Object.fromEntries(paneVariables.map((name) => [name, null]));
    const iconPath = new vscode.ThemeIcon('hubot');
    return {
      clients,
      options: { name: nameFor(session), shellPath: program, shellArgs: args, env: { ...unset, ...env }, iconPath },
    };
  }

  private open(subject: Subject, tries: number) {
    const { session } = subject;
    const opened = this.optionsFor(session)
      .then(({ options, clients }) => {
        const terminal = vscode.window.createTerminal(options);
        // It fails if the session has ended, and then the terminal was right to close.
        const again = () => this.attach(subject, tries - 1).catch(() => undefined);
        if (tries > 1) void isTurnedAway(terminal).then((isIt) => (isIt ? again() : undefined));
        return { terminal, clients };
      })
      .finally(() => this.opening.delete(session.id));
    this.opening.set(session.id, opened);
    return opened;
  }
}

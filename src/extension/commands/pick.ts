import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Row, Session } from '../../protocol/model';
import { looks, standingOf } from '../../wording/presentation';
import { lookForZellij } from '../set-up/hub-settings';
import { isMember, type Member, type Subject, type Tab, type Team } from '../team';
import { tabOf, tabsOf } from '../tree/arrangement';
import { describeRow, labelOf } from '../tree/row-text';
import { orDismiss } from './register';

interface MemberQuestion {
  title: string;
  /** Which rows make sense. By default, agents. */
  fits?: (row: Row) => boolean;
  /** What to say if none does. */
  none?: string;
  /** An agent's id, to be offered first. */
  recent?: string;
  /** Ask even if only one fits, since the command cannot be undone. */
  alwaysAsk?: boolean;
}

type Item = vscode.QuickPickItem & { subject: Subject };

const isAgent = (row: Row) => row.id !== null;

/** Finds what a command should act on: the tree's rows, else the only candidate, else the person's pick. */
export class Picker {
  constructor(private readonly team: Team) {}

  async member(chosen: Subject[], question: MemberQuestion): Promise<Member> {
    return chosen.find(isMember) ?? orDismiss((await this.ask(chosen, question))[0]);
  }

  /** All the chosen rows that fit, for commands that work on several. */
  async members(chosen: Subject[], question: MemberQuestion): Promise<Member[]> {
    const fitting = chosen.filter(isMember).filter(({ row }) => (question.fits ?? isAgent)(row));
    return fitting.length > 0 ? fitting : this.ask([], question);
  }

  /** An agent, or a whole session. */
  async subject(chosen: Subject[], title: string, fits: (subject: Subject) => boolean = () => true): Promise<Subject> {
    if (chosen[0]) return chosen[0];
    await this.requireZellij();
    const sessions = this.team.sessions.map((session) => ({ session }));
    const items = [...this.team.agents, ...sessions].filter(fits).map((subject) => this.itemFor(subject));
    if (items.length === 0) throw new RzError('no-session', 'No Zellij session is running: start one first.');
    return items.length === 1 && items[0] ? items[0].subject : this.show(items, title);
  }

  /** Undefined if no session fits. */
  async session(chosen: Subject[], title: string, fits: (session: Session) => boolean): Promise<Session | undefined> {
    if (chosen[0] && fits(chosen[0].session)) return chosen[0].session;
    await this.requireZellij();
    const sessions = this.team.sessions.filter(fits);
    return sessions.length <= 1
      ? sessions[0]
      : (
          await this.show(
            sessions.map((session) => this.itemFor({ session })),
            title,
          )
        ).session;
  }

  async liveSession(chosen: Subject[], title: string): Promise<Session> {
    const session = await this.session(chosen, title, ({ live }) => live);
    if (session) return session;
    throw new RzError('no-session', 'No Zellij session is running: start one first.');
  }

  /** A tab, with its rows. A chosen pane stands for its tab. */
  async tab(chosen: Subject[], title: string): Promise<{ tab: Tab; members: [Member, ...Member[]] }> {
    const session = await this.liveSession(chosen, title);
    const inTab = ({ id }: Tab) => session.rows.filter(({ tab_id }) => tab_id === id);
    const items = tabsOf(session).map((tab) => ({
      tab,
      label: tab.name,
      description: inTab(tab).map(labelOf).join(', '),
    }));
    const [first] = chosen;
    const tab =
      first?.tab ??
      (first?.row && tabOf(first.row)) ??
      (items.length === 1 ? orDismiss(items[0]) : orDismiss(await vscode.window.showQuickPick(items, { title }))).tab;
    const [member, ...others] = inTab(tab).map((row) => ({ session, row }));
    return { tab, members: [orDismiss(member), ...others] };
  }

  async requireZellij(): Promise<void> {
    await this.team.ready();
    // It may have been installed since, or the hub may not have heard of the setting yet.
    if (this.team.zellij?.state !== 'ready') await lookForZellij(this.team);
    const { zellij } = this.team;
    if (zellij && zellij.state !== 'ready')
      throw new RzError(zellij.state === 'missing' ? 'no-zellij' : 'zellij-too-old', zellij.problem);
  }

  private async ask(
    chosen: Subject[],
    { title, fits = isAgent, none, recent, alwaysAsk }: MemberQuestion,
  ): Promise<Member[]> {
    await this.requireZellij();
    const within = chosen[0]?.session.id;
    const rank = ({ row }: Member) => (row.id === recent ? 0 : isAgent(row) ? 1 : 2);
    const candidates = this.team.members
      .filter(({ session, row }) => fits(row) && (within === undefined || session.id === within))
      .sort((a, b) => rank(a) - rank(b));
    if (candidates.length === 0) throw new RzError('unknown-target', none ?? 'There is no agent yet: start one first.');
    if (candidates.length === 1 && !alwaysAsk) return candidates;
    return [
      await this.show(
        candidates.map((member) => this.itemFor(member, recent)),
        title,
      ),
    ].filter(isMember);
  }

  private async show(items: Item[], title: string): Promise<Subject> {
    return orDismiss(await vscode.window.showQuickPick(items, { title, matchOnDescription: true })).subject;
  }

  private itemFor(subject: Subject, recent?: string): Item {
    const { session, row } = subject;
    if (!row)
      return {
        subject,
        label: session.name,
        description: 'whole session',
        iconPath: new vscode.ThemeIcon('multiple-windows'),
      };
    const notes = [describeRow(row), this.team.sessions.length > 1 && session.name, row.id === recent && 'last used'];
    const icon = isAgent(row) ? looks[standingOf(row)].icon : 'terminal';
    return {
      subject,
      label: labelOf(row),
      description: notes.filter(Boolean).join(' · '),
      iconPath: new vscode.ThemeIcon(icon),
    };
  }
}

// What a new agent is to be: its program, its role, and where it works.
import * as vscode from 'vscode';
import type { Input, Output } from '../../protocol/operations';
import { askCommand, askText } from '../commands/ask';
import { orDismiss } from '../commands/register';
import type { Team } from '../team';

export type Spawn = Pick<
  Input<'agent.spawn'>,
  'command' | 'bootstrap' | 'conversation_id' | 'role' | 'feature' | 'worktree'
>;
type Role = Output<'role.list'>['roles'][number];
type Choice = vscode.QuickPickItem & { ask?: () => Spawn | Promise<Spawn> };

const separator = (label: string): Choice => ({ label, kind: vscode.QuickPickItemKind.Separator });

export class AgentQuestions {
  constructor(
    private readonly team: Team,
    private readonly title: string,
    private readonly cwd: string,
  ) {}

  /** A kind of agent is one step. A role or a worktree leads to more. */
  async anything(): Promise<Spawn> {
    const [programs, roles] = await Promise.all([this.programs(), this.roles()]);
    return this.choose('Which kind of agent?', [
      ...programs,
      separator('isolated'),
      { label: 'In a Worktree...', description: 'on a branch of its own', ask: () => this.inWorktree() },
      separator('roles'),
      ...roles.map((role) =>
        roleChoice(role, async () => ({ ...(await this.withRole(role)), ...(await this.where()) })),
      ),
    ]);
  }

  async inWorktree(): Promise<Spawn> {
    const roles = await this.roles();
    return this.choose('Which role?', [
      ...roles.map((role) =>
        roleChoice(role, async () => ({ ...(await this.withRole(role)), ...(await this.feature()) })),
      ),
      { label: 'No Role', ask: async () => ({ ...(await this.program()), worktree: true }) },
    ]);
  }

  async inRole(name: string): Promise<Spawn> {
    return this.withRole((await this.roles()).find((role) => role.name === name) ?? { name, backend: null });
  }

  async backend(): Promise<Spawn> {
    return this.choose('Which kind of agent?', await this.backends());
  }

  private async program(): Promise<Spawn> {
    return this.choose('Which kind of agent?', await this.programs());
  }

  private async withRole({ name, backend }: Pick<Role, 'name' | 'backend'>): Promise<Spawn> {
    return { role: name, ...(backend === null ? await this.program() : {}) };
  }

  private where(): Promise<Spawn> {
    return this.choose('Where should it work?', [
      { label: 'In This Folder', ask: () => ({}) },
      { label: 'In a Worktree...', description: 'on a branch of its own', ask: () => this.feature() },
    ]);
  }

  private async feature(): Promise<Spawn> {
    const prompt = 'It names the branch, and a brief that its agents share';
    const askNew = async () => ({
      feature: (await askText({ title: `${this.title}: Feature`, prompt })).trim().replace(/\s+/g, '-'),
    });
    const known = this.team.worktrees.flatMap(
      ({ branch, state }) => (state !== 'removed' && /^agent\/(.+)\//.exec(branch)?.[1]) || [],
    );
    if (known.length === 0) return askNew();
    const choices = [...new Set(known)].map((feature) => ({ label: feature, ask: () => ({ feature }) }));
    return this.choose('Which feature?', [{ label: 'New Feature...', ask: askNew }, ...choices]);
  }

  private async programs(): Promise<Choice[]> {
    // A program that is no agent CLI would only be puzzled by instructions typed into it.
    const ask = async () => ({ command: await askCommand(`${this.title}: Command`), bootstrap: false });
    return [...(await this.backends()), { label: 'Other Program...', description: 'any command', ask }];
  }

  private async backends(): Promise<Choice[]> {
    const { backends } = await this.team.hub.call('backend.list', { cwd: this.cwd });
    return backends
      .sort((a, b) => Number(b.installed) - Number(a.installed))
      .map(({ id, name, command, installed }) => ({
        label: name,
        description: installed ? command.join(' ') : 'not installed',
        ask: () => ({ command: [id] }),
      }));
  }

  private async roles(): Promise<Role[]> {
    return (await this.team.hub.call('role.list', { cwd: this.cwd })).roles;
  }

  private async choose(placeHolder: string, choices: Choice[]): Promise<Spawn> {
    return orDismiss((await vscode.window.showQuickPick(choices, { title: this.title, placeHolder }))?.ask)();
  }
}

const roleChoice = ({ name, description, backend }: Role, ask: Choice['ask']): Choice => ({
  label: name,
  description: [backend, description].filter(Boolean).join(' · '),
  ask,
});

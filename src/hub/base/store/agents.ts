import { EventEmitter } from 'node:events';
import type { Placement } from '../../../protocol/placement';
import { stateAtLaunch, type AgentState } from './agent-state';
import type { Database } from './database';

/** All of an agent but its state. */
export interface AgentDetails {
  readonly id: string;
  readonly session_id: string;
  name: string;
  life: 'running' | 'stopped' | 'closed';
  backend: string;
  /** Found running in a pane that we did not open. */
  adopted: boolean;
  /** Set for a program that registered itself. Its `command` is empty until the program has been seen. */
  capabilities?: string[];
  /** As the person gave it, before hooks and instructions are added. */
  command: string[];
  /** Its command is a script that seems to start an agent CLI, so it is not yet taken for a plain program. */
  expects_cli?: boolean;
  /** Set once its command has started an agent CLI through our shim: the backend that it had before. */
  wrapper_backend?: string;
  /** The process of its launch script, when its wrapper last called the CLI. */
  wrapper_run?: string;
  cwd: string;
  search_path: string;
  bootstrap: boolean;
  /** As it was when the agent started. */
  role?: { name: string; instructions: string };
  feature?: { name: string; brief: string; output: string };
  worktree_id?: string;
  /** The task that it was started to do, or to review. */
  task?: { run: string; id: string };
  parent_id?: string;
  /** Where its pane is opened. Those that it starts follow it. */
  placement?: Placement;
  /** What the person has called its tab, for the next one that it gets. */
  tab_name?: string;
  pane?: { instance: string; id: number };
  /** The message that we last typed, until a hook reports it. */
  typed_message_id?: string;
  /** What stood for that message in the input box, if the CLI collapsed it. */
  typed_shown_as?: string;
  last_hook_file?: string;
  /** When the person last stepped in, which resets the loop guard. */
  attended_at: number;
}

export type Agent = AgentDetails & Readonly<AgentState>;

type AgentRow = Pick<Agent, 'id' | 'session_id' | 'name' | 'life'> & { details: string };

/** Agents that are not closed stay in memory, one object each, so whoever holds one sees its changes. */
export class Agents extends EventEmitter<{ changed: [Agent]; ended: [Agent] }> {
  private readonly open: Map<string, Agent>;

  constructor(private readonly database: Database) {
    super();
    const rows = database.all<AgentRow>("SELECT * FROM agents WHERE life != 'closed' ORDER BY rowid");
    this.open = new Map(rows.map((row) => [row.id, fromRow(row)]));
  }

  all(): Agent[] {
    return [...this.open.values()];
  }

  inSession(sessionId: string): Agent[] {
    return this.all().filter((agent) => agent.session_id === sessionId);
  }

  get(id: string | undefined): Agent | undefined {
    return id === undefined ? undefined : this.open.get(id);
  }

  closedIn(sessionId: string): Agent[] {
    const sql = "SELECT * FROM agents WHERE life = 'closed' AND session_id = ? ORDER BY rowid";
    return this.database.all<AgentRow>(sql, sessionId).map(fromRow);
  }

  /** The newest closed agent of that name or id, for its history. */
  findClosed(sessionId: string, nameOrId: string): Agent | undefined {
    const sql =
      "SELECT * FROM agents WHERE life = 'closed' AND session_id = ? AND ? IN (name, id) ORDER BY rowid DESC LIMIT 1";
    const row = this.database.get<AgentRow>(sql, sessionId, nameOrId);
    return row && fromRow(row);
  }

  /** Closed or not. */
  stored(id: string | undefined): Agent | undefined {
    const row = this.database.get<AgentRow>('SELECT * FROM agents WHERE id = ?', id ?? '');
    return this.get(id) ?? (row && fromRow(row));
  }

  add(agent: Agent): void {
    this.update(agent, {});
  }

  update(agent: Agent, changes: Partial<AgentDetails>): void {
    this.write(agent, changes);
  }

  /** For the owner of agents' state alone. */
  saveState(agent: Agent, changes: Partial<AgentState>): void {
    this.write(agent, changes);
  }

  private write(agent: Agent, changes: Partial<Agent>): void {
    const { id, session_id, name, life, ...details } = { ...agent, ...changes };
    this.database.run(
      `INSERT INTO agents VALUES (?, ?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET name = excluded.name, life = excluded.life, details = excluded.details`,
      id,
      session_id,
      name,
      life,
      JSON.stringify(details),
    );
    const hasEnded = life !== agent.life && life !== 'running';
    const wasOpen = this.open.has(id);
    this.database.assign(agent, changes);
    const setOpen = (isOpen: boolean) => (isOpen ? this.open.set(id, agent) : this.open.delete(id));
    setOpen(life !== 'closed');
    this.database.onRollback(() => setOpen(wasOpen));
    this.database.afterCommit(() => {
      this.emit('changed', agent);
      if (hasEnded) this.emit('ended', agent);
    });
  }
}

export function newAgent(
  fields: Pick<Agent, 'id' | 'session_id' | 'name' | 'backend' | 'command' | 'cwd'> & Partial<Agent>,
  now: number,
): Agent {
  return {
    life: 'running',
    adopted: false,
    search_path: '',
    bootstrap: false,
    attended_at: 0,
    ...stateAtLaunch(now),
    ...fields,
  };
}

function fromRow({ details, ...columns }: AgentRow): Agent {
  return { ...(JSON.parse(details) as Agent), ...columns };
}

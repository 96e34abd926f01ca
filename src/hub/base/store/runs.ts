import { EventEmitter } from 'node:events';
import { hasEnded, isLive, type RunState, type TaskState } from '../../../protocol/run-states';
import type { RunEvent } from '../../../protocol/runs';
import type { Clock } from '../clock';
import type { Database } from './database';
import type { Run, Task } from './run-records';

const RECENT_RUNS = 30;

type RunRow = { id: string; details: string };

/**
 * Open and recent runs stay in memory, one object each, so whoever holds one sees its changes.
 * `moved` is emitted inside the transaction, so that what a listener stores is kept or lost with the move.
 */
export class Runs extends EventEmitter<{ changed: [Run]; moved: [Run, Task | undefined] }> {
  private readonly loaded = new Map<string, Run>();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {
    super();
    const newest = `SELECT id FROM runs ORDER BY rowid DESC LIMIT ${RECENT_RUNS}`;
    for (const run of this.select(`WHERE is_open OR id IN (${newest})`)) this.loaded.set(run.id, run);
  }

  /** Newest first. */
  recent(): Run[] {
    return [...this.loaded.values()].sort((a, b) => b.started_at - a.started_at);
  }

  /** Those that the engine still has work on. */
  open(): Run[] {
    return [...this.loaded.values()].filter((run) => !run.is_tidy);
  }

  get(id: string | undefined): Run | undefined {
    return id === undefined ? undefined : (this.loaded.get(id) ?? this.select('WHERE id = ?', id)[0]);
  }

  /** By its id, or else the newest of that name. */
  find(idOrName: string): Run | undefined {
    return this.get(idOrName) ?? this.select('WHERE name = ? ORDER BY rowid DESC LIMIT 1', idOrName)[0];
  }

  startedBy(requestId: string | undefined): Run | undefined {
    return requestId === undefined ? undefined : this.select('WHERE request_id = ?', requestId)[0];
  }

  newest(last: number, jobId?: string): Run[] {
    return jobId === undefined
      ? this.select('ORDER BY rowid DESC LIMIT ?', last)
      : this.select('WHERE job_id = ? ORDER BY rowid DESC LIMIT ?', jobId, last);
  }

  add(run: Run, alongside?: () => void): void {
    this.change(run, run, {}, alongside);
    const closed = this.recent().filter(({ is_tidy }) => is_tidy);
    for (const { id } of closed.slice(RECENT_RUNS)) this.loaded.delete(id);
  }

  /** `part` is the run, or an object inside it. If the store fails, it stays as it was. */
  change<Part extends object>(run: Run, part: Part, changes: Partial<Part>, alongside?: () => void): void {
    this.database.transaction(() => {
      this.database.assign(part, changes);
      this.write(run);
      alongside?.();
      this.database.afterCommit(() => {
        this.loaded.set(run.id, run);
        this.emit('changed', run);
      });
    });
  }

  moveTask(run: Run, task: Task, state: TaskState, changes: Partial<Task> = {}, alongside?: () => void): void {
    const fresh = { reason: undefined, to_say: undefined, told_id: undefined, was_reminded: false, is_tidy: false };
    const ended_at = hasEnded({ state }) ? this.clock.now() : undefined;
    this.change(run, task, { ...fresh, state, ended_at, moves: task.moves + 1, ...changes }, () => {
      alongside?.();
      this.announce(run, task);
    });
  }

  moveRun(run: Run, state: RunState, changes: Partial<Run> = {}): void {
    const ended_at = isLive({ state }) ? undefined : this.clock.now();
    const fresh = { reason: undefined, is_tidy: false };
    this.change(run, run, { ...fresh, state, ended_at, moves: run.moves + 1, ...changes }, () => this.announce(run));
  }

  log(run: Run, task: Task | undefined, kind: RunEvent['kind'], text: string): void {
    const sql = 'INSERT INTO run_events VALUES (NULL, ?, ?, ?, ?, ?)';
    this.database.run(sql, run.id, this.clock.now(), task?.id ?? null, kind, text);
  }

  events(run: Run, kind?: RunEvent['kind'], afterSeq = 0): RunEvent[] {
    const sql = `SELECT seq, at, task, kind, text FROM run_events
                 WHERE run_id = ? AND kind = coalesce(?, kind) AND seq > ? ORDER BY seq`;
    return this.database.all(sql, run.id, kind ?? null, afterSeq);
  }

  /** What its agent last handed in. */
  resultOf(run: Run, task: Task): string | undefined {
    const sql = `SELECT text FROM run_events WHERE run_id = ? AND kind = 'result' AND task = ? AND at >= ?
                 ORDER BY seq DESC LIMIT 1`;
    return this.database.get<{ text: string }>(sql, run.id, task.id, task.started_at ?? 0)?.text;
  }

  deleteEndedBefore(time: number, except: string[]): void {
    const sql = "SELECT id FROM runs WHERE NOT is_open AND details ->> 'ended_at' < ?";
    const ids = this.database.all<{ id: string }>(sql, time).flatMap(({ id }) => (except.includes(id) ? [] : id));
    this.database.transaction(() => {
      for (const id of ids) {
        this.database.run('DELETE FROM run_events WHERE run_id = ?', id);
        this.database.run('DELETE FROM runs WHERE id = ?', id);
      }
    });
    for (const id of ids) this.loaded.delete(id);
  }

  private announce(run: Run, task?: Task): void {
    const { state, reason } = task ?? run;
    this.log(run, task, 'state', reason === undefined ? state : `${state}: ${reason}`);
    this.emit('moved', run, task);
  }

  private write(run: Run): void {
    const sql = `INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?)
                 ON CONFLICT (id) DO UPDATE SET is_open = excluded.is_open, details = excluded.details`;
    const { id, name, job, request_id = null, is_tidy } = run;
    this.database.run(sql, id, name, job?.id ?? null, request_id, Number(!is_tidy), JSON.stringify(run));
  }

  private select(clauses: string, ...values: (string | number)[]): Run[] {
    const rows = this.database.all<RunRow>(`SELECT id, details FROM runs ${clauses}`, ...values);
    return rows.map(({ id, details }) => this.loaded.get(id) ?? (JSON.parse(details) as Run));
  }
}

import type { Cleanup, RunState, TaskState } from '../../../protocol/run-states';
import type { RunView } from '../../../protocol/runs';

export interface Attempt {
  number: number;
  request_id?: string;
  /** The id of the task that made it, and the name of its agent. */
  entrant: string;
  agent: string;
  message: string;
  commit: string;
  at: number;
  score?: number;
  problem?: string;
  feedback?: string;
}

export interface Contest {
  grader: string;
  /** From the run's folder. */
  grader_files: string[];
  grader_timeout: number;
  lower_is_better: boolean;
  max_attempts: number;
  seconds?: number;
  ends_at?: number;
  /** Attempts before this index were made before a retry. */
  budget_from: number;
  attempts: Attempt[];
}

/** What was asked for. */
export interface TaskSpec {
  readonly id: string;
  prompt: string;
  command: string[];
  role?: string;
  depends_on: string[];
  /** A worktree of its own, the run's worktree, or the folder that the run was started in. */
  place: 'own' | 'run' | 'here';
  check?: string;
  review?: { role: string; command: string[] };
  max_rounds: number;
  timeout?: number;
  /** Such a task has no agent. It grades what its entrants hand in, and merges the best. */
  contest?: Contest;
  entrant_of?: string;
  /** In a goal: its agent may propose tasks. */
  proposes?: true;
  wave?: number;
}

export interface Task extends TaskSpec {
  state: TaskState;
  reason?: string;
  /** Counts its changes of state. Work that began at another count is out of date. */
  moves: number;
  tries: number;
  round: number;
  /** Stored before that agent is started. */
  agent_id?: string;
  reviewer_id?: string;
  worktree_id?: string;
  /** All that have worked on it, for their tokens. */
  staff: string[];
  /** Its agents and worktree are those of an earlier try. */
  is_stale?: boolean;
  /** What its agent, or while it is reviewed its reviewer, is still to be told, and the message that last told it. */
  to_say?: string;
  told_id?: string;
  was_reminded?: boolean;
  /** The last `done` or `blocked`. */
  request_id?: string;
  /** What its reviewer gave with `done`. */
  review_text?: string;
  /** By the person, in place of its check and review. */
  is_accepted?: boolean;
  commit?: string;
  started_at?: number;
  ended_at?: number;
  deadline?: number;
  is_tidy?: boolean;
}

export interface Run {
  readonly id: string;
  name: string;
  kind: RunView['kind'];
  request_id?: string;
  state: RunState;
  reason?: string;
  moves: number;
  /** A job's session is found, or started, by its name. */
  session_id?: string;
  session_name?: string;
  cwd: string;
  /** Set if it works on a branch of its own. `prefix` leads from the top of a checkout to `cwd`. */
  repository?: { root: string; prefix: string; base: string };
  /** What outlasts a hub of its starter's environment. The rest may hold secrets. */
  env: Record<string, string>;
  /** The agent that started it. */
  starter_id?: string;
  max_workers: number;
  /** For tasks that are added later. */
  backend?: string;
  goal?: { text: string; is_autonomous: boolean; wave: number; max_waves: number };
  job?: { id: string; cleanup: Cleanup; max_seconds: number };
  deliver?: { command: string; delivered: boolean };
  tasks: Task[];
  started_at: number;
  ended_at?: number;
  deadline?: number;
  paused_at?: number;
  is_prepared?: boolean;
  /** It has ended, and nothing is left to close or remove. */
  is_tidy?: boolean;
}

export const newTask = (spec: TaskSpec, state: TaskState = 'waiting'): Task => ({
  ...spec,
  ...{ state, moves: 0, tries: 1, round: 1, staff: [] },
});

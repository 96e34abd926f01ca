import type { TaskState } from '../../../protocol/run-states';
import type { Run, Task } from '../../base/store/run-records';
import type { CommandContext } from '../../base/command-context';

/** The work that takes a task out of one state. After a crash it is done again from its start, so it must allow that. */
export interface Step {
  run: Run;
  task: Task;
  /** Its signal is aborted when something else moves the task. */
  context: CommandContext;
  /** These three throw if it has been moved. */
  save: (changes: Partial<Task>, alongside?: () => void) => void;
  move: (state: TaskState, changes?: Partial<Task>) => void;
  /** Checks whenever an agent or a message changes, and every second. Undefined after `seconds`. */
  until: <T>(check: () => T | undefined, seconds?: number) => Promise<T | undefined>;
}

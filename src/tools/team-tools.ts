import type { OperationName } from '../protocol/operations';

/** How long a tool may wait. The agents that we start are told to allow a little more. */
export const TOOL_WAIT_SECONDS = 3000;

/** An operation as a model is offered it. */
export interface Tool {
  name: string;
  operation: OperationName;
  /** `runs`: it starts a program, or types into one. */
  effect: 'reads' | 'changes' | 'destroys' | 'runs';
  /** It cannot start a program of its choice, press a key in a dialog, or undo what another did. */
  isPreApproved?: boolean;
  /** Inputs that a model is not offered. */
  without?: string[];
  /** For inputs whose absence would flood a model's context, or make it wait for ever. */
  defaults?: Record<string, number>;
}

const unasked = (tool: Tool): Tool => ({ ...tool, isPreApproved: true });
const waits = { timeout_seconds: 120 };
const once = ['request_id'];

export const teamTools: Tool[] = [
  unasked({
    name: 'send_message',
    operation: 'message.send',
    effect: 'changes',
    without: ['id', 'from', 'raw', 'kind'],
  }),
  unasked({ name: 'broadcast', operation: 'message.broadcast', effect: 'changes', without: ['id', 'from', 'raw'] }),
  unasked({ name: 'list_agents', operation: 'pane.list', effect: 'reads' }),
  unasked({ name: 'whoami', operation: 'pane.identify', effect: 'reads' }),
  unasked({ name: 'read_log', operation: 'message.log', effect: 'reads', defaults: { last: 20 } }),
  unasked({ name: 'show_message', operation: 'message.show', effect: 'reads' }),
  unasked({ name: 'read_screen', operation: 'pane.dump', effect: 'reads', defaults: { last: 100 } }),
  unasked({ name: 'explain_agent', operation: 'agent.explain', effect: 'reads' }),
  unasked({ name: 'wait_for_agent', operation: 'agent.wait', effect: 'reads', defaults: waits }),
  unasked({ name: 'ping_agent', operation: 'agent.ping', effect: 'changes' }),
  unasked({ name: 'set_status', operation: 'agent.set-status', effect: 'changes' }),
  unasked({ name: 'set_timer', operation: 'timer.set', effect: 'changes' }),
  unasked({ name: 'list_timers', operation: 'timer.list', effect: 'reads' }),
  unasked({ name: 'cancel_timer', operation: 'timer.cancel', effect: 'changes' }),
  unasked({ name: 'send_signal', operation: 'signal.send', effect: 'changes' }),
  unasked({
    name: 'wait_for_signal',
    operation: 'signal.wait',
    effect: 'changes',
    without: ['since'],
    defaults: waits,
  }),
  unasked({ name: 'init_workspace', operation: 'workspace.init', effect: 'changes' }),
  unasked({ name: 'read_diff', operation: 'worktree.diff', effect: 'reads' }),
  unasked({ name: 'list_roles', operation: 'role.list', effect: 'reads' }),
  unasked({ name: 'done', operation: 'task.done', effect: 'changes', without: once }),
  unasked({ name: 'blocked', operation: 'task.blocked', effect: 'changes', without: once }),
  unasked({ name: 'eval_attempt', operation: 'task.eval', effect: 'changes', without: once }),
  unasked({ name: 'leaderboard', operation: 'task.leaderboard', effect: 'reads' }),
  unasked({ name: 'add_task', operation: 'task.add', effect: 'changes', without: ['run', 'check'] }),
  unasked({ name: 'add_note', operation: 'note.add', effect: 'changes' }),
  unasked({ name: 'search_notes', operation: 'note.search', effect: 'reads' }),
  unasked({ name: 'list_runs', operation: 'run.list', effect: 'reads', defaults: { last: 5 } }),
  unasked({ name: 'show_run', operation: 'run.show', effect: 'reads' }),
  { name: 'delegate', operation: 'run.delegate', effect: 'runs', without: once, defaults: { timeout_seconds: 1800 } },
  { name: 'run_plan', operation: 'run.plan', effect: 'runs', without: once },
  { name: 'propose_job', operation: 'job.add', effect: 'changes', without: ['paused'] },
  { name: 'merge_agent', operation: 'worktree.merge', effect: 'runs', without: ['check'] },
  { name: 'remove_agent', operation: 'worktree.remove', effect: 'destroys' },
  { name: 'cancel_message', operation: 'message.cancel', effect: 'destroys' },
  { name: 'retry_message', operation: 'message.retry', effect: 'changes' },
  { name: 'spawn_agent', operation: 'agent.spawn', effect: 'runs', without: ['conversation_id'] },
  { name: 'resume_agent', operation: 'agent.resume', effect: 'runs' },
  { name: 'interrupt_agent', operation: 'agent.interrupt', effect: 'destroys' },
  { name: 'stop_agent', operation: 'agent.stop', effect: 'destroys' },
  { name: 'close_agent', operation: 'pane.close', effect: 'destroys' },
];

export const preApprovedTools = teamTools.filter((tool) => tool.isPreApproved).map(({ name }) => name);

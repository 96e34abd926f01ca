export const agentStatuses = ['starting', 'idle', 'working', 'needs-input', 'exited', 'stopped', 'unknown'] as const;

export const agentStatuses = ['starting', 'idle', 'working', 'needs-input', 'exited', 'stopped', 'unknown'] as const;

export const messageStates = ['queued', 'held', 'delivered', 'unconfirmed', 'failed', 'cancelled'] as const;

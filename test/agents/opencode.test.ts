import { agentCases } from './cases';

// OpenCode has no trust dialog.
await agentCases('opencode', { escapes: 2, route: 'pipe' });

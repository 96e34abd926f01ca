import { agentCases } from './cases';

// OpenCode has no trust dialog.
agentCases('opencode', { escapes: 2 });

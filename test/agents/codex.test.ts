import { agentCases } from './cases';

await agentCases('codex', { trustChoice: 'trust' });

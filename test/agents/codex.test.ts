import { agentCases } from './cases';

await agentCases('codex', { trustKeys: ['\r'] });

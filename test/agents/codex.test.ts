import { agentCases } from './cases';

agentCases('codex', { trustKeys: ['\r'] });

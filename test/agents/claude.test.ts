import { agentCases } from './cases';

await agentCases('claude', { trustChoice: 'yes', byHandArguments: '--permission-mode manual' });

import { agentCases } from './cases';

await agentCases('claude', { trustKeys: ['\x1b[B', '\r'], byHandArguments: '--permission-mode manual' });

import { agentCases } from './cases';

agentCases('claude', { trustKeys: ['\x1b[B', '\r'], byHandArguments: '--permission-mode manual' });

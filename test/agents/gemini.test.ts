import { agentCases } from './cases';

agentCases('gemini', { trustKeys: ['\r'], pasteLimit: 8000 });

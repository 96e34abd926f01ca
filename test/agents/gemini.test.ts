import { agentCases } from './cases';

await agentCases('gemini', { trustKeys: ['\r'], pasteLimit: 8000 });

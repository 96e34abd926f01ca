import { agentCases } from './cases';

await agentCases('gemini', { trustChoice: 'trust folder', route: 'pipe', pasteLimit: 8000 });

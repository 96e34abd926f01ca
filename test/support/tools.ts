import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

if (!process.env.RZ_TEST_TOOLS)
  throw new Error('Run this through "npm test" or "npm run test:TIER", which install the tools.');

/** Where the pinned tools are. */
export const tools = JSON.parse(process.env.RZ_TEST_TOOLS);

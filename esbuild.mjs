import { readFile, rm } from 'node:fs/promises';
import { build } from 'esbuild';

const { version } = JSON.parse(await readFile('package.json', 'utf8'));

const shared = { bundle: true, minify: true, keepNames: true, legalComments: 'none', logLevel: 'warning' };
const forNode = {
  ...shared,
  platform: 'node',
  format: 'cjs',
  target: 'node22',
  define: { RZ_BUILD: JSON.stringify({ version, built_at: Date.now() }) },
};

await rm('dist', { recursive: true, force: true });
await Promise.all([
  build({ ...forNode, entryPoints: ['src/rz.ts'], outfile: 'dist/rz.js', banner: { js: '#!/usr/bin/env node' } }),
  build({
    ...forNode,
    entryPoints: ['src/extension/extension.ts'],
    outfile: 'dist/extension.js',
    external: ['vscode'],
  }),
  build({ ...forNode, entryPoints: ['src/language/server.ts'], outfile: 'dist/language-server.js' }),
  build({
    ...shared,
    entryPoints: ['src/webview/chat/main.tsx'],
    outfile: 'dist/chat.js',
    target: 'chrome130',
    loader: { '.ttf': 'file' },
  }),
]);

import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { brotliCompressSync, constants } from 'node:zlib';
import asc from 'assemblyscript/asc';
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

/** Serves the imports that match `filter` with what `load` makes. */
const generated = (name, filter, load) => ({
  name,
  setup(bundler) {
    bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: name }));
    bundler.onLoad({ filter: /./, namespace: name }, ({ path }) => load(path));
  },
});

const bridge = generated('bridge', /^bridge\.wasm$/, async () => {
  let contents;
  const flags = ['-O3', '--use', 'abort=', '--exportStart', '_start', '--outFile', 'bridge.wasm'];
  const { error, stderr } = await asc.main(['src/bridge/plugin.ts', ...flags], {
    writeFile: (_, bytes) => void (contents = bytes),
  });
  return error ? { errors: [{ text: stderr.toString() }] } : { contents, loader: 'binary' };
});

// As in vitest, `FILE?raw` is that file's text.
const rawText = {
  name: 'raw',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path, suffix }) =>
      suffix === '?raw' ? { contents: await readFile(path), loader: 'text' } : undefined,
    ),
};

// See src/rz.ts.
const parts = generated('part', /^part:/, async (path) => {
  const entryPoints = [`src/${path.slice('part:'.length)}.ts`];
  const { outputFiles } = await build({
    ...forNode,
    entryPoints,
    write: false,
    plugins: [bridge, rawText],
    define: {},
    keepNames: path !== 'part:cli/main',
  });
  const params = { [constants.BROTLI_PARAM_QUALITY]: 6 };
  return { contents: brotliCompressSync(outputFiles[0].contents, { params }), loader: 'base64' };
});

// It is half of the extension's code, and only a log needs it.
const LANGUAGE_CLIENT = 'vscode-languageclient/node';
const languageClientApart = {
  name: 'language-client',
  setup: (bundler) =>
    bundler.onResolve({ filter: new RegExp(LANGUAGE_CLIENT) }, () => ({
      path: './language-client.js',
      external: true,
    })),
};

// Otherwise each file that imports it asks VS Code for the API again, and copies all of it.
const vscodeOnce = {
  name: 'vscode',
  setup(bundler) {
    bundler.onResolve({ filter: /^vscode$/ }, ({ path, namespace }) =>
      namespace === 'vscode' ? { path, external: true } : { path, namespace: 'vscode' },
    );
    bundler.onLoad({ filter: /./, namespace: 'vscode' }, () => ({ contents: "export * from 'vscode'" }));
  },
};

async function writeJsonSchemas() {
  const entryPoints = ['src/config/json-schemas.ts'];
  const { outputFiles } = await build({ ...forNode, entryPoints, write: false });
  const module = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(module, createRequire(import.meta.url));
  await mkdir('dist/schemas', { recursive: true });
  for (const [name, schema] of Object.entries(module.exports.jsonSchemas))
    await writeFile(`dist/schemas/${name}.json`, JSON.stringify(schema, null, 2));
}

await rm('dist', { recursive: true, force: true });
await Promise.all([
  writeJsonSchemas(),
  build({
    ...forNode,
    entryPoints: ['src/rz.ts'],
    outfile: 'dist/rz.js',
    banner: { js: '#!/usr/bin/env node' },
    plugins: [parts],
  }),
  build({
    ...forNode,
    entryPoints: ['src/extension/extension.ts'],
    outfile: 'dist/extension.js',
    keepNames: false,
    plugins: [vscodeOnce, languageClientApart],
    supported: { 'dynamic-import': false },
  }),
  build({
    ...forNode,
    stdin: { contents: `module.exports = require('${LANGUAGE_CLIENT}')`, resolveDir: '.' },
    outfile: 'dist/language-client.js',
    external: ['vscode'],
  }),
  build({ ...forNode, entryPoints: ['src/language/server.ts'], outfile: 'dist/language-server.js' }),
  build({
    ...shared,
    entryPoints: ['chat', 'dashboard', 'job'].map((page) => ({ in: `src/webview/${page}/main.tsx`, out: page })),
    outdir: 'dist',
    target: 'chrome130',
    loader: { '.ttf': 'file' },
  }),
]);

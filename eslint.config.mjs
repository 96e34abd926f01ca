import { readdirSync } from 'node:fs';
import path from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const shared = ['protocol', 'common'];
const ofClients = [...shared, 'client', 'config', 'wording', 'tools', 'message-log'];

/** For each folder of src/, the others that it may import. */
const mayImport = {
  protocol: [],
  common: ['protocol'],
  wording: shared,
  pages: shared,
  'message-log': shared,
  tools: [...shared, 'wording'],
  config: shared,
  zellij: [...shared, 'wording'],
  git: shared,
  hub: [...shared, 'wording', 'tools', 'config', 'zellij', 'git'],
  client: [...shared, 'tools'],
  cli: ofClients,
  mcp: ofClients,
  language: ofClients,
  demo: ofClients,
  extension: [...ofClients, 'pages'],
  webview: [...shared, 'wording', 'pages'],
  bridge: [],
};

/** Each layer of the hub may import only those before it. */
const hubLayers = ['base', 'roster', 'drivers', 'state', 'delivery', 'agents', 'features', 'server'];

/** For each feature of the hub, the other features that it may import. */
const featureEdges = {
  doctor: ['bookmarks', 'bridge'],
  bookmarks: ['layout'],
  layout: ['tabs'],
  runs: ['activity', 'attention', 'notes', 'worktrees'],
  jobs: ['attention', 'runs', 'worktrees'],
};

const foldersIn = (folder) =>
  readdirSync(new URL(folder, import.meta.url), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? entry.name : [],
  );

/** Why a file in `from` may not import one in `to`. Both are the parts of a path below src/. */
function whyForbidden([top, layer, part], [toTop, toLayer, toPart]) {
  if (top !== toTop) return mayImport[top]?.includes(toTop) === false && `src/${top} may not import src/${toTop}.`;
  if (top !== 'hub' || !hubLayers.includes(layer)) return false;
  if (!hubLayers.slice(0, hubLayers.indexOf(layer) + 1).includes(toLayer))
    return `The layer ${layer} may not import ${toLayer}, which comes after it.`;
  const isSibling = layer === 'features' && toLayer === layer && part !== toPart;
  if (isSibling && !featureEdges[part]?.includes(toPart)) return `No edge is listed from ${part} to ${toPart}.`;
  const isRegistry = layer === 'drivers' && (part === 'registry.ts' || part === toPart);
  return toLayer === 'drivers' && clis.includes(toPart) && !isRegistry && 'Only the registry may name an agent CLI.';
}

const clis = foldersIn('src/hub/drivers').filter((name) => !['shared', 'screen'].includes(name));
const source = path.join(import.meta.dirname, 'src');
const partsOf = (file) => path.relative(source, file).split(path.sep);

const layersRule = {
  create(context) {
    const check = ({ source: literal }) => {
      if (typeof literal?.value !== 'string') return;
      const from = partsOf(context.filename);
      const message = literal.value.startsWith('.')
        ? whyForbidden(from, partsOf(path.resolve(path.dirname(context.filename), literal.value)))
        : whyPackageIsForbidden(from[0], literal.value);
      if (message) context.report({ node: literal, message });
    };
    return { ImportDeclaration: check, ImportExpression: check, ExportNamedDeclaration: check };
  },
};

function whyPackageIsForbidden(folder, name) {
  if (name === 'vscode') return folder !== 'extension' && 'Only src/extension may import vscode.';
  const isPure = ['protocol', 'common', 'wording', 'pages', 'message-log', 'tools'].includes(folder);
  return isPure && /^(node:(fs|net|child_process|sqlite)|execa)/.test(name) && `src/${folder} does no I/O.`;
}

/** Forbids each kind of call in all of a folder but the one subfolder that owns it. */
function onlyIn(folder, owned) {
  const forbid = (calls) => ({
    'no-restricted-syntax': ['error', ...calls.map(([, selector, message]) => ({ selector, message }))],
  });
  return [
    { files: [`${folder}/**`], rules: forbid(owned) },
    ...owned.map(([owner]) => ({
      files: [`${folder}/${owner}/**`],
      rules: forbid(owned.filter(([other]) => other !== owner)),
    })),
  ];
}

export default defineConfig(
  { ignores: ['dist', 'test-results', '.vscode-test'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { eqeqeq: 'error', '@typescript-eslint/no-non-null-assertion': 'error' },
  },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] } },
  onlyIn('src/hub', [
    ['state', 'CallExpression[callee.property.name="saveState"]', "Only the layer state writes an agent's state."],
    [
      'delivery',
      'CallExpression[callee.property.name=/^(add|update)$/]:matches([callee.object.name="messages"], [callee.object.property.name="messages"])',
      'Only the layer delivery writes messages.',
    ],
  ]),
  // In AssemblyScript, == is the strict comparison.
  { files: ['src/bridge/**'], rules: { eqeqeq: 'off' } },
  { files: ['src/**'], plugins: { own: { rules: { layers: layersRule } } }, rules: { 'own/layers': 'error' } },
);

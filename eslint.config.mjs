import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** For each folder of src/, the others that it may import. */
const mayImport = {
  protocol: [],
  config: ['protocol'],
  zellij: ['protocol'],
  backends: ['protocol', 'config'],
  git: ['protocol'],
  hub: ['protocol', 'config', 'zellij', 'backends', 'git'],
  client: ['protocol'],
  cli: ['client', 'protocol', 'config'],
  mcp: ['client', 'protocol', 'config'],
  language: ['client', 'protocol', 'config'],
  demo: ['client', 'protocol', 'config'],
  extension: ['client', 'protocol', 'config'],
  webview: ['protocol'],
  bridge: [],
};

const layers = Object.entries(mayImport).map(([folder, allowed]) => {
  const forbidden = Object.keys(mayImport).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
      message: `src/${folder} may import only: ${allowed.join(', ') || 'nothing'}.`,
    },
  ];
  if (folder !== 'extension') patterns.push({ regex: '^vscode$', message: 'Only src/extension may import vscode.' });
  if (folder === 'protocol')
    patterns.push({ regex: '^(node:(fs|net|child_process|sqlite)|execa)', message: 'src/protocol does no I/O.' });
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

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
  // In AssemblyScript, == is the strict comparison.
  { files: ['src/bridge/**'], rules: { eqeqeq: 'off' } },
  ...layers,
);

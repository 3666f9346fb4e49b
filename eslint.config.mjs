import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** A server folder may import only those after it. */
const FOLDERS = [
  'cli',
  'lsp',
  'api',
  'language',
  'runtime',
  'flow',
  'tools',
  'physical',
  'regularity',
  'frontend',
  'view',
  'formats',
  'db',
  'base',
];
const PURE_FROM = FOLDERS.indexOf('runtime') + 1;
/** These work out paths, which touches no file. */
const WITH_PATHS = ['language', 'flow', 'tools'];

/** The engines whose search a last bit can send another way. */
const SEARCHERS = ['tools/{allocate,cell,compact}/engine', 'tools/fpga', 'regularity', 'physical'];
const INEXACT_POWER = {
  selector: "BinaryExpression[operator='**']:not([left.raw=/^2n?$/], [right.raw='2'])",
  message: 'Its last bit differs between machines. Use power from base/arithmetic.',
};

const direction = FOLDERS.map((folder, level) => {
  const patterns = [
    {
      regex: `^(\\.\\./)+(${['client', 'webview', ...FOLDERS.slice(0, level)].join('|')})/`,
      message: `Imports point down: ${FOLDERS.join(', ')}.`,
    },
  ];
  if (folder !== 'lsp') patterns.push({ regex: '^vscode', message: 'Only lsp/ knows the protocol.' });
  if (folder !== 'cli') patterns.push({ regex: '^commander$', message: 'Only cli/ knows the command line.' });
  const pure = level >= PURE_FROM;
  if (pure || folder === 'language')
    patterns.push({
      regex: WITH_PATHS.includes(folder) ? '^node:(?!(path|os)$)' : '^node:(?!zlib$)',
      message: 'Only runtime/ has files and threads.',
    });
  return {
    files: [`server/src/${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...(pure ? ['Date', 'performance', 'process', 'console'] : [])],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: 'Use the seeded Random.' }],
    },
  };
});

export default defineConfig(
  { ignores: ['dist/', 'out/', 'types/', 'test/editor/host/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.mjs'], languageOptions: { globals: { process: 'readonly' } } },
  {
    files: ['server/**/*.ts', 'client/**/*.ts', 'webview/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unused-expressions': 'error',
    },
  },
  direction,
  {
    files: SEARCHERS.map((folder) => `server/src/${folder}/**`),
    rules: { 'no-restricted-syntax': ['error', INEXACT_POWER] },
  },
  {
    files: ['webview/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: 'server/src/(?!base/|view/)', message: 'The panel knows no engine.' }] },
      ],
    },
  },
);

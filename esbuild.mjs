import { chmodSync, copyFileSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const common = {
  bundle: true,
  outdir: 'dist',
  logLevel: 'warning',
  minify: !process.argv.includes('--debug'),
  sourcemap: process.argv.includes('--debug'),
  metafile: true,
};
const node = {
  ...common,
  platform: 'node',
  target: 'node20',
  // Some packages' CommonJS builds load their parts in ways that a bundler cannot follow.
  mainFields: ['module', 'main'],
  external: ['vscode'],
  // web-tree-sitter asks for import.meta.url, which CommonJS lacks.
  define: { 'import.meta.url': 'importMetaUrl' },
};
const importMetaUrl = "const importMetaUrl = require('node:url').pathToFileURL(__filename).href;";

mkdirSync('dist', { recursive: true });
await Promise.all([
  build({
    ...node,
    entryPoints: { cli: 'server/src/cli/main.ts' },
    banner: { js: `#!/usr/bin/env node\n${importMetaUrl}` },
  }),
]);
chmodSync('dist/cli.js', 0o755);
for (const asset of [
  require.resolve('web-tree-sitter/web-tree-sitter.wasm'),
  'node_modules/tree-sitter-systemverilog/tree-sitter-systemverilog.wasm',
]) {
  copyFileSync(asset, `dist/${basename(asset)}`);
}

import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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
  // web-tree-sitter and highs ask for import.meta.url, which CommonJS lacks.
  define: { 'import.meta.url': 'importMetaUrl' },
};
const importMetaUrl = "const importMetaUrl = require('node:url').pathToFileURL(__filename).href;";

/** The licence of every package that went into a bundle, and of the grammars. */
function licencesOf(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  return [
    ...new Set([...folders, 'node_modules/tree-sitter-systemverilog', 'node_modules/@cursorless/tree-sitter-wasms']),
  ]
    .sort()
    .map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
    })
    .join('\n\n');
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
const builds = await Promise.all([
  build({
    ...node,
    entryPoints: { cli: 'server/src/cli/main.ts' },
    banner: { js: `#!/usr/bin/env node\n${importMetaUrl}` },
  }),
  build({
    ...node,
    entryPoints: {
      server: 'server/src/lsp/main.ts',
      worker: 'server/src/jobs/worker.ts',
      extension: 'client/extension.ts',
    },
    banner: { js: importMetaUrl },
  }),
  build({ ...common, entryPoints: { webview: 'webview/main.ts' }, target: 'es2022', loader: { '.ttf': 'file' } }),
]);
writeFileSync('dist/THIRD-PARTY-LICENCES.txt', licencesOf(builds));
chmodSync('dist/cli.js', 0o755);
for (const asset of [
  require.resolve('web-tree-sitter/web-tree-sitter.wasm'),
  'node_modules/tree-sitter-systemverilog/tree-sitter-systemverilog.wasm',
  'node_modules/@cursorless/tree-sitter-wasms/out/tree-sitter-clojure.wasm',
  require.resolve('highs/runtime'),
]) {
  copyFileSync(asset, `dist/${basename(asset)}`);
}

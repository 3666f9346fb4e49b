import { chmodSync, copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { licencesOf } from './scripts/licences.mjs';

const WEB_ASSEMBLY = [
  'node_modules/web-tree-sitter/web-tree-sitter.wasm',
  'node_modules/tree-sitter-systemverilog/tree-sitter-systemverilog.wasm',
  'node_modules/@cursorless/tree-sitter-wasms/out/tree-sitter-clojure.wasm',
  'node_modules/highs/build/highs.wasm',
  ...['core', 'core2', 'core3', 'core4'].map((part) => `node_modules/@yowasp/yosys/gen/yosys.${part}.wasm`),
];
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
/** Yosys comes with megabytes of cell libraries for FPGAs. Of all its files, our scripts read one. */
const yosysResources = {
  name: 'yosys-resources',
  setup(bundler) {
    bundler.onLoad({ filter: /resources-yosys\.js$/ }, async ({ path }) => {
      const { modules, filesystem } = await import(pathToFileURL(path));
      const urls = Object.keys(modules).map((name) => `'${name}': new URL('./${name}', import.meta.url)`);
      const kept = JSON.stringify({ share: { 'techmap.v': filesystem.share['techmap.v'] } });
      return { contents: `export const modules = { ${urls.join()} }; export const filesystem = ${kept};` };
    });
  },
};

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
      api: 'server/src/api/index.ts',
      server: 'server/src/lsp/main.ts',
      worker: 'server/src/language/worker.ts',
      router: 'server/src/runtime/route-worker.ts',
      extension: 'client/extension.ts',
    },
    banner: { js: importMetaUrl },
  }),
  build({
    ...node,
    entryPoints: { yosys: 'server/src/runtime/yosys-worker.ts' },
    banner: { js: importMetaUrl },
    plugins: [yosysResources],
  }),
  build({ ...common, entryPoints: { webview: 'webview/main.ts' }, target: 'es2022', loader: { '.ttf': 'file' } }),
]);
chmodSync('dist/cli.js', 0o755);
for (const path of WEB_ASSEMBLY) copyFileSync(path, `dist/${basename(path)}`);
const bundled = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync('dist/THIRD-PARTY-LICENCES.txt', licencesOf([...bundled, ...WEB_ASSEMBLY]));

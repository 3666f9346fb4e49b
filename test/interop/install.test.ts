import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { ROOT, scratch } from '../support/host';
import { commandsOf, follow, linksOf, PAGES } from '../support/manual';

const NOT_IN_A_CLONE = /^(\.git|dist|out|test|types)$|node_modules|\.(vsix|tgz)$/;

/** What `npm run` tells its children of this checkout would lead the copy's npm back here. */
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|command|config_local_prefix)/i.test(name)),
);

function run(command, cwd) {
  const { status, stdout, stderr } = spawnSync(command, { cwd, env: ENVIRONMENT, shell: true, encoding: 'utf8' });
  assert.equal(status, 0, `${command}\n${stdout}${stderr}`);
  return stdout;
}

function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => relative(folder, join(parentPath, name)));
}

function missingLinksIn(folder) {
  const targets = PAGES.flatMap(linksOf).map(({ target }) => target);
  return targets.filter((target) => target !== 'README.md' && !existsSync(join(folder, target)));
}

/** The first example of each command. */
function everyCommand() {
  const examples = PAGES.flatMap(commandsOf).filter((command) => command.startsWith('slicewright '));
  return [...new Map(examples.toReversed().map((example) => [example.split(' ')[1], example])).values()];
}

async function codesFromServer(command) {
  const server = spawn(command, ['lsp', '--stdio']);
  const connection = createMessageConnection(server.stdout, server.stdin);
  const published = new Promise<{ diagnostics }>((resolve) =>
    connection.onNotification('textDocument/publishDiagnostics', resolve),
  );
  connection.listen();
  try {
    await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
    await connection.sendNotification('initialized', {});
    const uri = pathToFileURL(join(scratch(), 'a.v')).href;
    const text = 'module m #(parameter W = 2) (input [W-1:0] a, output y); not g (y, a[W]); endmodule';
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId: 'verilog', version: 1, text },
    });
    return (await published).diagnostics.map(({ code }) => code);
  } finally {
    server.kill();
  }
}

/** A script there can load the library, and the compiler accepts its use and rejects its misuse. */
function assertTypedLibraryIn(folder) {
  const script = `import { layOut } from 'slicewright';
    const { db } = await layOut('a.v', { layout: { style: 'rows' } });
    db?.instances.get(0).macro.width.toFixed();
    // @ts-expect-error
    await layOut('a.v', { layout: { style: 'columns' } });
    // @ts-expect-error
    db?.instances.get(0).width;`;
  for (const name of ['script.mts', 'script.mjs']) writeFileSync(join(folder, name), script);
  run('node script.mjs', folder);
  run(
    `node "${join(ROOT, 'node_modules/typescript/bin/tsc')}" --noEmit --strict --skipLibCheck --module nodenext script.mts`,
    folder,
  );
}

describe('a fresh copy of the project', () => {
  const clone = join(scratch(), 'мой clone');

  before(() => {
    cpSync(ROOT, clone, { recursive: true, filter: (path) => !NOT_IN_A_CLONE.test(relative(ROOT, path)) });
    const commit = 'git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm copy';
    run(`git init -q && git add -A && ${commit}`, clone);
    run(commandsOf('README.md')[0], clone);
  });

  it("gives the extension and a layout with the README's first command", () => {
    for (const path of ['slicewright.vsix', 'out/filter.svg']) assert.ok(existsSync(join(clone, path)), path);
  });

  for (const [source, addressOf] of Object.entries({
    'npm pack': () => `./${run('npm pack --silent', clone).trim().split('\n').at(-1)}`,
    'a git URL (long)': () => `git+file://${clone}`,
  })) {
    it(`installs from ${source}, and then runs every command`, async () => {
      const prefix = join(scratch(), 'my 工具');
      run(`npm install --global --prefer-offline --prefix "${prefix}" "${addressOf()}"`, clone);
      follow(everyCommand(), join(prefix, 'bin'), join(prefix, 'lib/node_modules/slicewright/examples'));
      assert.deepEqual(missingLinksIn(join(prefix, 'lib/node_modules/slicewright')), []);
      assertTypedLibraryIn(join(prefix, 'lib'));
      assert.ok((await codesFromServer(join(prefix, 'bin/slicewright'))).includes('netlist/index'));
    });
  }

  describe('its .vsix', () => {
    const folder = scratch();
    const read = (path) => readFileSync(join(folder, 'extension', path), 'utf8');
    before(() => run(`python3 -m zipfile -e slicewright.vsix "${folder}"`, clone));

    it('holds the code that the extension loads, and no other', () => {
      const files = filesIn(join(folder, 'extension'));
      const built = files.filter((path) => path.startsWith('dist/')).map((path) => path.replace(/-\w+\.ttf/, '.ttf'));
      const wasm = ['highs', 'tree-sitter-clojure', 'tree-sitter-systemverilog', 'web-tree-sitter'].concat(
        ['', '2', '3', '4'].map((part) => `yosys.core${part}`),
      );
      const expected = ['THIRD-PARTY-LICENCES.txt', 'codicon.ttf', 'webview.css']
        .concat(['extension', 'router', 'server', 'webview', 'worker', 'yosys'].map((name) => `${name}.js`))
        .concat(wasm.map((name) => `${name}.wasm`));
      assert.deepEqual(built.sort(), expected.map((name) => `dist/${name}`).sort());
      const wanted =
        /^(dist|docs|examples|kits|media|rules|schemas|syntaxes)\/|^cells\/[\w-]+\.sp$|^(package\.json|readme\.md|LICENSE\.txt)$/;
      assert.deepEqual(
        files.filter((path) => !wanted.test(path)),
        [],
      );
    });

    it('holds every file that its manifest names', () => {
      const named = read('package.json').match(/(?<="(\.\/)?)(media|schemas|syntaxes|dist(?=\/ext))\/[^"]+/g);
      assert.deepEqual(
        named.filter((path) => !existsSync(join(folder, 'extension', path))),
        [],
      );
    });

    it('holds every file that its manual links to', () => {
      assert.deepEqual(missingLinksIn(join(folder, 'extension')), []);
    });

    it('holds the licence of each package that the source imports or loads', () => {
      const sources = ['server', 'client', 'webview'].flatMap((top) =>
        filesIn(join(ROOT, top)).map((path) => join(ROOT, top, path)),
      );
      const imported = sources.flatMap(
        (path) =>
          readFileSync(path, 'utf8').match(/(?<=(from |import[ (])')(?!node:|vscode')(@[\w-]+\/)?[\w-]+(?=['/])/g) ??
          [],
      );
      const licences = read('dist/THIRD-PARTY-LICENCES.txt');
      const packages = [...new Set(imported), 'tree-sitter-systemverilog', '@cursorless/tree-sitter-wasms'];
      assert.deepEqual(
        packages.filter((name) => !licences.includes(`===== ${name} `)),
        [],
      );
    });
  });
});

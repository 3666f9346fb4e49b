import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/host';
import { openEditor, startVsCode, type VsCode } from './vscode';

const LEF =
  'MACRO INV\n  SIZE 1.6 BY 10 ;\n  PIN A\n    DIRECTION INPUT ;\n  END A\n  PIN Y\n    DIRECTION OUTPUT ;\n  END Y\nEND INV\n';
const LIBERTY =
  'library (l) {\n  cell (INV) {\n    pin (A) { direction : input; }\n    pin (Y) { direction : output; function : "!A"; }\n  }\n}\n';
const TOP =
  'module top (input a, output y);\n  wire between;\n  INV first (.A(a), .Y(between));\n  leaf second (.in(between), .out(y));\nendmodule\n';
const LEAF = 'module leaf (input in, output out);\n  INV only (.A(in), .Y(out));\nendmodule\n';

function write(folder: string, files: Record<string, string>) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

describe('editing Verilog in VS Code', () => {
  let code: VsCode;
  const line = (text) => code.page.locator('.editor-group-container.active .view-line', { hasText: text });
  const problems = (errors: number) =>
    code.page.locator(`.statusbar-item a[aria-label^="${errors ? `Errors: ${errors}` : 'No Problems'}"]`).waitFor();

  before(async () => (code = await openEditor('accumulator.v')));

  it('colours the text, and shows slices as inlay hints, in the status bar and as highlights', async () => {
    await line(/g17.*slice.2,.stage.\d/).waitFor();
    await code.page.locator('.statusbar-item', { hasText: '16 slices, 8 stages' }).waitFor();
    const colours = await line('g15')
      .locator('span span')
      .evaluateAll((spans) => new Set(spans.map((span) => getComputedStyle(span).color)).size);
    assert.ok(colours >= 5, `${colours} colours`);
    await code.goTo('g17', 1);
    await code.page.locator('.wordHighlight').nth(3).waitFor();
  });

  it('has a tree of datapaths, slices and stages, and an outline', async () => {
    await code.quickInput('>Focus on Datapaths View');
    for (const name of [/^Slices/, /^slice 3/]) await code.page.getByRole('treeitem', { name }).first().click();
    await code.page.keyboard.press('ArrowRight');
    await code.page.getByRole('treeitem', { name: 'g30' }).first().click();
    await code.atLine(code.lineOf(' g30 '));
    await code.screenshot('tree');
    await code.tab('accumulator.v').click();
    await code.quickInput('@g44', 'g44');
    await code.atLine(code.lineOf(' g44 '));
  });

  it('completes a cell, a pin and a net in half-typed text', async () => {
    const complete = async (typed, offer) => {
      await code.page.keyboard.type(typed);
      await code.suggests(offer);
      await code.screenshot('completion');
      await code.page.keyboard.press('Enter');
    };
    await code.goTo('output zero;', 12);
    await complete('\nsw_mux', 'sw_mux2');
    await line(/sw_mux2.name.\(\.Y\(\),.\.A\(\)/).waitFor();
    await code.page.keyboard.press('Escape');
    await code.page.keyboard.press('End');
    await complete('\nsw_dff more (.C', 'CLK');
    await complete('loa', 'load');
    await line('.CLK(load)').waitFor();
  });

  it('folds a module', async () => {
    await openEditor('registers.v');
    await code.goTo('genvar');
    await code.page.locator('.breadcrumbs-control', { hasText: /registers\.v.*registers/s }).waitFor();
    await code.goTo('registers_slice slice');
    await code.quickInput('>Fold', /^Fold(Ctrl|$|recently)/);
    await line('registers_slice slice').waitFor({ state: 'detached' });
  });

  it('chooses a library, and follows it', async () => {
    const settings = '{\n  // Kept.\n  "sources": ["top.v", "leaf.v"]\n}\n';
    write(join(code.folder, 'own'), {
      'top.v': TOP,
      'leaf.v': LEAF,
      'inv.lef': LEF,
      'inv.lib': LIBERTY,
      'slicewright.json': settings,
    });
    await openEditor('own/top.v');
    await code.hover('INV first', 'a cell that no library defines');
    await code.quickInput('>Slicewright: Choose a Library');
    for (const name of ['inv.lef', 'inv.lib']) await code.rows(name).click();
    await code.screenshot('library');
    await code.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await code.page.locator('.notification-toast', { hasText: 'now names the library' }).waitFor();
    assert.match(
      readFileSync(join(code.folder, 'own/slicewright.json'), 'utf8'),
      /\/\/ Kept[^]*"inv.lef"[^]*"inv.lib"/,
    );
    assert.match(await code.hover('INV first', '1.6 × 10 µm'), /Y = !A/);
  });

  it('goes to definitions in LEF, Liberty and another source, and lists references', async () => {
    await code.goTo('INV first', 1);
    await code.quickInput('>Peek Definition');
    for (const name of ['inv.lef', 'inv.lib'])
      await code.page.locator('.peekview-widget .reference-file', { hasText: name }).waitFor();
    await code.screenshot('definition');
    await code.page.keyboard.press('Escape');
    await code.goTo('between;', 1);
    await code.quickInput('>Peek References');
    await code.page.locator('.peekview-title', { hasText: 'References (3)' }).waitFor();
    await code.page.keyboard.press('Escape');
    await code.goTo('leaf second', 1);
    await code.page.keyboard.press('F12');
    await line('only').waitFor();
  });

  it('renames a port in both files, and finds a module across the workspace', async () => {
    await code.goTo('.in(', 2);
    await code.page.keyboard.press('F2');
    await code.page.locator('.rename-box input:focus').fill('data');
    await code.page.keyboard.press('Enter');
    await line('.data(between)').waitFor();
    await code.tab('leaf.v').click();
    await line('.A(data)').waitFor();
    await code.quickInput('>File: Save All Files', /^File: Save All/);
    await problems(0);
    await code.quickInput('#registers_sl', 'registers_slice');
    await code.atLine(code.lineOf('module registers_slice', 'registers.v'));
  });

  it('has a walkthrough that starts from RTL', async () => {
    await code.tidy();
    await code.quickInput('>Welcome: Open Walkthrough...');
    await code.rows('Get Started with Slicewright').click();
    await code.page.getByRole('button', { name: 'Open the filter' }).click();
    await code.lens(/with.filter\.sdc/);
    await code.screenshot('walkthrough');
    await code.clickLens(/with.filter\.sdc/);
    await code.lens(/ns.slack/);
    await code.lens(/Sign-off:.needs.a.process.kit/);
    await code.screenshot('walkthrough laid out');
  });

  it('takes the hints away when the setting says so', async () => {
    await openEditor('accumulator.v');
    const hint = line(/g17.*slice.2/);
    await hint.waitFor();
    await code.configure({ 'slicewright.inlayHints': false });
    await line('g17').waitFor();
    await hint.waitFor({ state: 'detached' });
    await code.configure();
    await hint.waitFor();
  });

  it('serves a text that has never been saved', async () => {
    await code.tidy();
    await code.quickInput('>File: New Untitled Text File', /^File: New Untitled Text File/);
    await code.page.locator('.monaco-editor.focused').waitFor();
    await code.page.keyboard.insertText('module m (input a, output y); not (y, a); endmodule');
    await code.quickInput('>Change Language Mode');
    await code.page.keyboard.type('slicewright-verilog');
    await code.rows('Verilog (Slicewright)').click();
    await code.clickLens('Generate layout');
    await code.page.locator('.notification-toast', { hasText: 'Save the design as a file first.' }).waitFor();
  });

  it('opens the manual, with its picture and its links', async () => {
    await code.tidy();
    await code.quickInput('>Slicewright: Open the Manual');
    await code.panel.locator('img').evaluate((picture: HTMLImageElement) => picture.decode());
    await code.screenshot('manual');
    await code.panel.getByRole('link', { name: 'the panel' }).first().click();
    await code.panel.getByRole('heading', { name: 'The panel' }).waitFor();
  });
});

describe('beside another Verilog extension, in an untrusted workspace', () => {
  let code: VsCode;
  const manifest = {
    name: 'other',
    publisher: 'test',
    version: '1.0.0',
    engines: { vscode: '^1.100.0' },
    main: 'main.js',
    activationEvents: ['onLanguage:verilog'],
    capabilities: { untrustedWorkspaces: { supported: true } },
    contributes: {
      languages: [{ id: 'verilog', aliases: ['Other Verilog'], extensions: ['.v'] }],
      grammars: [{ language: 'verilog', scopeName: 'source.other', path: './grammar.json' }],
    },
  };
  const LATCH = `module m (input e, d, output reg p, q);
  always @* if (e) p = d;
  always @* if (d) q = e;
endmodule\n`;
  const linter = `const { languages, workspace, Diagnostic, Range } = require('vscode');
    exports.activate = () => {
      const found = languages.createDiagnosticCollection();
      const lint = ({ uri }) => /(broken|latch)\\.v$/.test(uri.path) && found.set(uri, [new Diagnostic(new Range(1, 2, 1, 3), 'The other linter')]);
      workspace.textDocuments.forEach(lint);
      workspace.onDidOpenTextDocument(lint);
    };`;

  before(async () => {
    code = await startVsCode({
      trusted: false,
      prepare(home) {
        write(join(home, 'other'), {
          'package.json': JSON.stringify(manifest),
          'main.js': linter,
          'grammar.json': JSON.stringify({ scopeName: 'source.other', patterns: [{ name: 'comment', match: '.+' }] }),
        });
        write(home, { 'outside.lef': LEF });
        write(join(home, 'examples'), { 'broken.v': 'module m (input a);\n  = ;\n  not (x, a);\n  = ;\nendmodule\n' });
        write(join(home, 'examples'), { 'latch.v': LATCH });
        write(join(home, 'examples/own'), { 'leaf.v': LEAF, 'slicewright.json': '{ "lef": ["../../outside.lef"] }' });
        const options = ['--no-dependencies', '--allow-missing-repository', '--skip-license', '--out', '../other.vsix'];
        execFileSync(join(ROOT, 'node_modules/.bin/vsce'), ['package', ...options], {
          cwd: join(home, 'other'),
          stdio: 'pipe',
        });
        return [join(home, 'other.vsix')];
      },
    });
  });
  after(() => code?.stop());
  afterEach(async function () {
    if (this.currentTest?.isFailed()) await code.screenshot('failure beside another');
  });

  it('leaves the file to the other language, still serves it, and does not repeat its error', async () => {
    await code.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor();
    await code.open('broken.v');
    await code.page.locator('.statusbar-item', { hasText: 'Other Verilog' }).waitFor();
    await code.quickInput('>Problems: Focus on Problems View');
    const rows = code.page.locator('.markers-panel .monaco-list-row');
    await rows.filter({ hasText: /verilog\/syntax.*Ln 4/ }).waitFor();
    await rows.filter({ hasText: 'The other linter' }).waitFor();
    await rows.filter({ hasText: /verilog\/syntax.*Ln 2/ }).waitFor({ state: 'detached' });
  });

  it("keeps the other's colours on RTL, and does not repeat its warning", async () => {
    await code.open('latch.v');
    await code.problems(/rtl\/latch.*Ln 3/).waitFor();
    await code.problems(/rtl\/latch.*Ln 2/).waitFor({ state: 'detached' });
    await code.lens(/Generate.layout/);
    // The other grammar makes one token of each line.
    await code.page.locator('.view-line span > span', { hasText: /^endmodule$/ }).waitFor();
    await code.page.locator('.view-line span > span', { hasText: /module.m.\(input/ }).waitFor();
  });

  it('does not read a library outside the workspace', async () => {
    await code.open('own/leaf.v');
    await code.page.locator('.codelens-decoration', { hasText: /Not.analysed.*outside.the.workspace/ }).waitFor();
    await code.screenshot('untrusted');
  });

  it('still runs an example that has several files', async () => {
    await code.quickInput('>Slicewright: Open an Example');
    // The list draws only the rows that are in sight.
    await code.page.getByText('Open an example', { exact: true }).waitFor();
    await code.page.locator('.quick-input-box input').fill('ram');
    await code.rows('rsg/ram.rsg').click();
    await code.tab('ram.rsg').waitFor();
    await code.clickLens('Generate layout');
    await code.settled();
  });
});

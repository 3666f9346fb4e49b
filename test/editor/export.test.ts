import assert from 'node:assert/strict';
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { slicewright } from '../support/host';
import { subcircuit } from '../tools/cell/support';
import { openEditor, type VsCode } from './vscode';

describe('what VS Code writes is what it shows', () => {
  let code: VsCode;
  const read = (path) => readFileSync(join(code.folder, path), 'latin1');
  /** What the command line makes of the saved files. */
  const expected = (command: string, ending: string) => {
    const { status, stderr } = slicewright([...command.split(' '), '-o', `expected${ending}`], code.folder);
    assert.equal(status, 0, stderr);
    return read(`expected${ending}`);
  };
  const toast = (text, kind = '') =>
    code.page.locator('.notification-toast', { hasText: text, has: code.page.locator(`.codicon${kind}`) }).first();
  const saveAs = async (path) => {
    const dialog = code.page.locator('.quick-input-widget');
    await dialog.getByRole('button', { name: 'OK' }).waitFor();
    await dialog.locator('.monaco-list-row').first().waitFor();
    await dialog.locator('input[type=text]').fill(join(code.folder, path));
    await dialog.getByRole('button', { name: 'OK' }).click();
  };
  const pick = (format) => code.rows(format).first().click();
  const fromPalette = () => code.quickInput('>Slicewright: Export', 'Slicewright: Export');
  const fromPanel = () => code.panel.getByRole('button', { name: 'Export…' }).click();
  const list = (name) => code.panel.getByRole('combobox', { name });
  const choose = async (name, option) => {
    await list(name).selectOption(option);
    await code.panel
      .locator('main.old')
      .waitFor({ state: 'attached', timeout: 2000 })
      .catch(() => undefined);
    await code.settled();
  };
  /** Beside the panel, every lens is whole. */
  const assertLensesFit = async () => {
    const editor = (await code.page.locator('.monaco-editor .editor-scrollable').first().boundingBox())!;
    const lenses = await code.page.locator('.codelens-decoration a').all();
    assert.ok(lenses.length > 2);
    for (const lens of lenses) {
      const { x, width } = (await lens.boundingBox())!;
      assert.ok(x + width <= editor.x + editor.width, await lens.innerText());
    }
  };

  describe('for a sample', () => {
    const settings = () => join(code.folder, 'rsg/slicewright.json');
    before(async () => (code = await openEditor('rsg/ram.cif')));
    after(() => rmSync(settings(), { force: true }));

    it('warns of shrunken transistors on writing without a panel', async () => {
      await code.clickLens('Write compacted sample');
      await saveAs('rsg/small.cif');
      await toast(/Wrote small\.cif.*0\.6.*0\.4/, '-warning').waitFor();
      await code.screenshot('export-warning');
      await code.tab('small.cif').click({ button: 'middle' });
    });

    it('offers only pictures of the interfaces', async () => {
      await code.clickLens(/Show \d+ interfaces/);
      await code.settled();
      await fromPanel();
      await code.rows('PNG').waitFor();
      assert.equal(await code.rows(/./).count(), 2);
      await code.page.keyboard.press('Escape');
      await code.tab('Layout of ram.cif').click({ button: 'middle' });
    });

    it("keeps the project's own rules in the list, and exports the panel from the source", async () => {
      writeFileSync(settings(), '{ "compact": { "rules": "../roomy.rules.json" } }');
      await code.clickLens('Compact leaf cells');
      await code.settled();
      const area = async () => /Cell area\s*([\d.,]+)/.exec(await code.panel.locator('.figures').innerText())![1];
      const own = await area();
      await choose('Rules', 'scmos');
      assert.notEqual(await area(), own);
      await code.goTo('9 bit;');
      await fromPalette();
      await pick('CIF');
      await saveAs('rsg/shown.cif');
      await toast('Wrote shown.cif').waitFor();
      assert.equal(read('rsg/shown.cif'), expected('compact rsg/ram.cif --rules scmos', '.cif'));
      await choose('Rules', 'roomy.rules.json');
      assert.equal(await area(), own);
      await code.quickInput('>View: Toggle Primary Side Bar Visibility');
      await code.quickInput(':1:1');
      await code.page.locator('.codelens-decoration a', { hasText: 'Write compacted' }).waitFor();
      await code.screenshot('export-lenses');
      await assertLensesFit();
    });
  });

  it('writes the picture and not the unsaved text, and says so', async () => {
    code = await openEditor('rsg/multiplier.par');
    await code.clickLens('Generate layout');
    await code.settled();
    await code.goTo('abits=4', 'abits='.length);
    await code.page.keyboard.type('1');
    await fromPanel();
    await pick('CIF');
    await saveAs('rsg/saved.cif');
    await toast(/Wrote saved\.cif.*multiplier\.par/, '-warning').waitFor();
    assert.equal(read('rsg/saved.cif'), expected('generate rsg/multiplier.par', '.cif'));
  });

  it('gives one error for one bad parameter value', async () => {
    await code.goTo('abits=4', 'abits='.length);
    await code.page.keyboard.type('.');
    await code.page.locator('.squiggly-error').first().waitFor();
    await code.page.locator('[id="status.problems"] [aria-label^="Errors: 1"]').waitFor();
  });

  it('says what to write in an empty parameter file', async () => {
    await code.page.keyboard.press('Control+a');
    await code.page.keyboard.press('Delete');
    await code.quickInput('>View: Focus Problems');
    await code.page.locator('.markers-panel .monaco-list-row', { hasText: 'Write .example_file:' }).first().waitFor();
    await code.quickInput('>View: Toggle Panel Visibility');
  });

  it('gives a transistor that does not fit one pitch, as typed and as laid out', async () => {
    mkdirSync(join(code.folder, 'narrow'));
    writeFileSync(join(code.folder, 'narrow/slicewright.json'), '{ "cell": { "pitch": 2 } }');
    writeFileSync(join(code.folder, 'narrow/wide.sp'), subcircuit('n Y A gnd 1', 'p Y A vdd 3'));
    code = await openEditor('narrow/wide.sp');
    const pitchesIn = (text) => text.match(/(?<=pitch of |needs )[\d.]+/g);
    assert.deepEqual(pitchesIn(await code.hover('M1 Y', 'does not fit')), ['2']);
    await code.page.keyboard.press('Escape');
    await code.clickLens('Lay out cell');
    assert.deepEqual(pitchesIn(await code.panel.locator('.status', { hasText: 'would do' }).innerText()), ['2', '4']);
  });

  it('keeps the steps when the lens is clicked again, and writes gates under any name', async () => {
    code = await openEditor('allocate/diffeq.v');
    await code.clickLens('Allocate datapath');
    await code.settled();
    await choose('Steps', '10');
    await code.clickLens('Allocate datapath');
    await assertLensesFit();
    await code.view('Sweep');
    const size = code.page.viewportSize()!;
    await code.canvas.evaluate((canvas: HTMLCanvasElement) => {
      const context = canvas.ownerDocument.defaultView!.CanvasRenderingContext2D.prototype;
      const { fillText } = context;
      context.fillText = function (text, ...rest) {
        if (canvas.clientWidth < 500) canvas.dataset.texts += `|${text}|`;
        fillText.call(this, text, ...rest);
      };
    });
    await code.page.setViewportSize({ width: 1000, height: 640 });
    try {
      await code.panel.locator('canvas[data-texts*="|0.5, 0.5|"][data-texts*="|10, 10|"]').waitFor();
      await code.screenshot('export-sweep');
    } finally {
      await code.page.setViewportSize(size);
    }
    await code.clickLens('Write gate-level datapath');
    await saveAs('allocate/ten.v');
    await toast('Wrote ten.v').waitFor();
    assert.equal(read('allocate/ten.v'), expected('allocate allocate/diffeq.v --steps 10', '.gates.v'));
  });

  it('keeps the target when the lens is clicked again, and refuses a read-only file', async () => {
    code = await openEditor('map/tracker.v');
    await code.clickLens('Map to FPGA');
    await code.settled();
    await choose('Target', 'xc4000');
    await code.clickLens('Map to FPGA');
    const exportTo = async (path) => {
      await code.goTo('module tracker');
      await fromPalette();
      await pick('Verilog');
      await saveAs(path);
    };
    await exportTo('map/mapped.v');
    await toast('Wrote mapped.v').waitFor();
    assert.equal(await list('Target').inputValue(), 'xc4000');
    assert.equal(read('map/mapped.v'), expected('map map/tracker.v --target xc4000', '.v'));

    writeFileSync(join(code.folder, 'map/locked.v'), 'kept');
    chmodSync(join(code.folder, 'map/locked.v'), 0o444);
    await exportTo('map/locked.v');
    await code.page.locator('.quick-input-widget', { hasText: /already exists/ }).waitFor();
    await code.page.keyboard.press('Enter');
    await toast('read-only', '-error').waitFor();
    assert.equal(read('map/locked.v'), 'kept');
  });

  describe('for a cell', () => {
    const nand = 'cell cell/datapath.sp --subckt nand2';
    before(async () => {
      code = await openEditor('cell/word.par');
      await code.page.locator('.squiggly-error').first().waitFor();
    });

    it('says how to make a missing sample', async () => {
      assert.ok(!existsSync(join(code.folder, 'cell/out')));
      await code.hover('file:out/carry', 'slicewright cell FILE.sp', 8);
      await code.screenshot('export-missing-sample');
      await code.page.keyboard.press('Escape');
    });

    it('selects a transistor at the first click', async () => {
      await code.open('cell/datapath.sp');
      await code.clickLens('Lay out cell (4 transistors)');
      await code.settled();
      await code.find('Mpb');
      await code.canvas.press('Escape');
      await code.inspector.filter({ hasText: 'This finger' }).waitFor({ state: 'detached' });
      await code.canvas.click();
      await code.inspector.filter({ hasText: /Mpb.*This finger/ }).waitFor();
      await code.canvas.press('f');
    });

    it('writes the format that was picked, with or without its double ending', async () => {
      const sample = expected(nand, '.sample.cif');
      for (const [format, name, content] of [
        ['RSG sample in CIF', 'carry.cif', sample],
        ['RSG sample in CIF', 'carry.sample.cif', sample],
        ['RSG sample in CIF', 'carry.gds', expected(nand, '.sample.gds')],
        [/^CIF/, 'plain.sample.cif', expected(nand, '.cif')],
      ] as const) {
        await code.goTo('.subckt nand2');
        await fromPalette();
        await pick(format);
        await saveAs(`cell/${name}`);
        await toast(`Wrote ${name}`).waitFor();
        assert.equal(read(`cell/${name}`), content, name);
        await code.quickInput('>Notifications: Clear All Notifications');
      }
    });

    it('says that the abstract is turned, and turns the masks and their picture to match', async () => {
      await fromPanel();
      await pick('LEF');
      await saveAs('cell/nand2.lef');
      await toast('quarter turn', '-warning').waitFor();
      const upright = await code.drawing();
      await choose('Rails', 'along x');
      assert.ok((await code.drawing()) !== upright);
      await code.screenshot('export-turned');
      await fromPanel();
      await pick('GDSII');
      await saveAs('cell/nand2.gds');
      await toast('Wrote nand2.gds').waitFor();
      assert.equal(read('cell/nand2.gds'), expected(`${nand} --turn`, '.gds'));
    });
  });
});

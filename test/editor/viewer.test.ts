import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { slicewright } from '../support/host';
import { openEditor, type VsCode } from './vscode';

const CHAIN = `module chain (input [3:0] a, b, output [3:0] y);
  wire [3:0] n;
  sw_nand2 first [3:0] (.A(a), .B(b), .Y(n));
  sw_inv second [3:0] (.A(n), .Y(y));
endmodule
`;

describe('the layout panel in VS Code', () => {
  let code: VsCode;
  let filesAtStart: string[];
  const figures = () => code.panel.locator('.figures').innerText();
  const inspected = (text) => code.inspector.filter({ hasText: text }).innerText();
  const colourCount = () =>
    code.canvas.evaluate(
      (canvas: HTMLCanvasElement) =>
        new Set(new Uint32Array(canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height).data.buffer))
          .size,
    );
  const retype = async (at: string, old: string, text: string) => {
    await code.goTo(at);
    for (let k = 0; k < old.length; k++) await code.page.keyboard.press('Delete');
    await code.page.keyboard.type(text);
  };
  const save = async () => {
    await code.page.keyboard.press('Control+s');
    await code.page.locator('.tab.dirty').waitFor({ state: 'detached' });
  };
  /** Where the middle of the view is, which tells pan and zoom apart from a new picture. */
  const corner = async () => {
    await code.canvas.hover({ position: { x: 31, y: 61 } });
    await code.canvas.hover({ position: { x: 30, y: 60 } });
    return code.panel.locator('.position').innerText();
  };

  before(async () => {
    code = await openEditor('accumulator.v');
    filesAtStart = readdirSync(code.folder);
  });

  it('draws the floorplan, the slices and the routing when the lens is clicked', async () => {
    await code.page.locator('.codelens-decoration', { hasText: '16 slices, 8 stages' }).waitFor();
    await code.clickLens('Generate layout');
    await code.settled();
    assert.match(await figures(), /Area [\d,]+ µm²[^]*Wire [\d,]+ µm[^]*Faults 0/);
    for (const view of ['Slices', 'Routing', 'Floorplan']) {
      await code.changes(() => code.view(view));
      assert.ok((await colourCount()) > 16, `${view} shows every slice`);
      await code.screenshot(view.toLowerCase());
    }
  });

  it('colours by stage and by type with a legend, and shows congestion, fill and layers on request', async () => {
    const legend = code.panel.getByRole('group', { name: 'Legend' });
    for (const [colouring, entry] of [
      ['stage', 'stage 0'],
      ['cell type', 'sw_dff'],
      ['slice', 'slice 0'],
    ]) {
      await code.changes(() => code.panel.getByLabel('Colour by').selectOption(colouring));
      await legend.getByText(entry, { exact: true }).waitFor();
    }
    await code.changes(() => legend.getByText('glue').click());
    await inspected('5 objects');
    await code.canvas.press('Escape');
    await code.changes(() => code.panel.getByLabel('Fill').uncheck());
    await code.changes(() => code.panel.getByLabel('Heat map').selectOption('Congestion'));
    await legend.getByText('of the tracks in use').waitFor();
    await code.screenshot('congestion');
    await code.panel.getByLabel('Heat map').selectOption('None');
    await code.view('Routing');
    await code.changes(() => code.panel.getByLabel('metal3').uncheck());
    await code.panel.getByLabel('metal3').check();
  });

  it('pans and zooms by mouse, trackpad and keys', async () => {
    const { mouse } = code.page;
    const fitted = await corner();
    const width = async () => {
      await code.canvas.hover({ position: { x: 330, y: 60 } });
      return Math.round(parseFloat(await code.panel.locator('.position').innerText()) - parseFloat(await corner()));
    };
    const whole = await width();
    await code.changes(() => mouse.wheel(12, 20));
    assert.equal(await width(), whole, 'a trackpad pans');
    await code.page.waitForTimeout(400);
    await code.changes(() => mouse.wheel(0, -120));
    assert.ok((await width()) < whole, 'a wheel zooms');
    await code.changes(async () => {
      await mouse.down();
      await code.canvas.hover({ position: { x: 200, y: 200 } });
      await mouse.up();
    });
    for (const key of ['ArrowLeft', '+', '-', 'f']) await code.changes(() => code.canvas.press(key));
    assert.equal(await corner(), fitted);
  });

  it('finds a net, lights it whole and reveals its line', async () => {
    await code.panel.getByRole('combobox', { name: 'Find' }).fill('su');
    await code.panel.getByRole('option', { name: 'sub net' }).waitFor();
    await code.screenshot('search');
    await code.changes(() => code.find('sub'));
    assert.match(await inspected('sub'), /Class control[^]*Wire [\d.]+ µm/);
    await code.atLine(code.lineOf('input clk'));
    await code.screenshot('net');
    await code.canvas.press('Escape');
  });

  it('reveals the line of a cell that is clicked, or picked by the keyboard', async () => {
    await code.view('Slices');
    for (const pick of [() => code.canvas.click({ position: { x: 250, y: 200 } }), () => code.canvas.press('Enter')]) {
      await code.changes(pick);
      await code.atLine(code.lineOf(` ${await code.inspector.locator('b').innerText()} (`));
    }
    await code.canvas.press('Escape');
    await code.changes(() => code.canvas.press('1'));
  });

  it('lights up what the cursor is on, and tells its position and length on hover', async () => {
    await code.changes(() => code.goTo('g17 ('));
    assert.match(await inspected('g17'), /Cell sw_xor2[^]*Slice 2[^]*Size 5.6 × 8 µm/);
    assert.match(await code.hover('g17 (', 'Placed at'), /slice 2, stage \d+ of datapath a[^]*Peers: g9, g25/);
    await code.screenshot('hover');
    assert.match(await code.hover('n12, n10', 'of wire'), /A chain net/);
    await inspected('n12');
    await code.page.keyboard.press('Escape');
    await code.goTo('// A 16-bit');
  });

  it('measures from edge to edge', async () => {
    await code.find('g8');
    await code.canvas.press('m');
    const { width, height } = (await code.canvas.boundingBox())!;
    const [cell, tall] = /Size ([\d.]+) × ([\d.]+)/
      .exec(await code.canvas.press('m').then(() => inspected('Size')))!
      .slice(1)
      .map(Number);
    const scale = 0.4 * Math.min(width / cell, height / tall);
    await code.panel.getByRole('button', { name: 'Ruler' }).click();
    for (const side of [-1, 1])
      await code.canvas.click({ position: { x: width / 2 + side * ((cell * scale) / 2 - 2), y: height / 2 + 30 } });
    assert.match(await inspected('Ruler'), new RegExp(`Distance ${cell} µm`));
    await code.screenshot('ruler');
    await code.canvas.press('Escape');
  });

  it('keeps the zoom and the selection over a save, and shows what changed', async () => {
    const [before, place] = [await figures(), await corner()];
    await retype('nand g44 ', 'nand', 'xnor');
    await code.page.locator('.squiggly-warning').waitFor();
    assert.equal(await figures(), before);
    await code.canvas.press('z');
    await code.find('g8');
    await code.goTo('// A 16-bit');
    await save();
    await code.panel
      .locator('.figures small', { hasText: /[+−]\d/ })
      .first()
      .waitFor();
    await code.settled();
    assert.equal(await corner(), place);
    await inspected('g8');
    assert.deepEqual(readdirSync(code.folder), filesAtStart);
  });

  it('marks the odd cell, and steps to it', async () => {
    await code.view('Slices');
    await code.canvas.press('n');
    await inspected(/g44[^]*differs from its peers/);
    await code.canvas.press('f');
    await code.hover('xnor g44', 'the other slices have a sw_nand2');
    await code.screenshot('warning');
    await code.page.keyboard.press('Escape');
    await code.view('Floorplan');
  });

  it('still finds the line after unsaved edits above it', async () => {
    await code.goTo('// A 16-bit');
    for (let k = 0; k < 3; k++) await code.page.keyboard.press('Enter');
    await code.find('g25');
    await code.atLine(code.lineOf(' g25 (') + 3);
    await code.tab('accumulator.v').click();
    await code.quickInput('>File: Revert File');
    await code.canvas.press('f');
  });

  it('keeps the last good picture while the text has an error', async () => {
    await retype('xnor g44', '', '= ');
    await save();
    await code.page.locator('.squiggly-error').waitFor();
    await code.panel
      .locator('main.old[data-state="failed"]', { hasText: `accumulator.v:${code.lineOf('g44')}:` })
      .waitFor();
    assert.ok((await colourCount()) > 16);
    await code.screenshot('error');
    await retype('= xnor g44', '= xnor', 'nand');
    await save();
    await code.settled();
  });

  it('exports DEF, the view as SVG, and what is in sight as PNG', async () => {
    for (const [format, name, start] of [
      ['DEF', 'accumulator.def', /^VERSION/],
      ['SVG', 'accumulator.svg', /^<svg[^]*>slice 0</],
      ['PNG', 'accumulator.png', /^.PNG/],
    ] as const) {
      await code.panel.getByRole('button', { name: 'Export…' }).click();
      await code.rows(format).first().click();
      await code.acceptSave(name);
      assert.match(readFileSync(join(code.folder, name), 'latin1'), start);
    }
    copyFileSync(join(code.folder, 'accumulator.png'), 'out/screenshots/exported.png');
    await code.quickInput('>Notifications: Clear All Notifications');
  });

  it('comes back as it was after a reload of the window', async () => {
    await code.view('Routing');
    await code.find('g44');
    const place = await corner();
    await code.page.waitForTimeout(1500);
    await code.quickInput('>Developer: Reload Window');
    await code.page.waitForEvent('load');
    await code.settled();
    await code.panel.getByRole('tab', { name: 'Routing', selected: true }).waitFor();
    await inspected('g44');
    assert.equal(await corner(), place);
  });

  it('says so once when a job runs out of memory or the server is killed, and then goes on', async () => {
    await code.configure({ 'slicewright.memoryLimit': 32 });
    writeFileSync(
      join(code.folder, 'huge.v'),
      'module huge (input [799999:0] a, output [799999:0] y);\n  not g [799999:0] (y, a);\nendmodule\n',
    );
    await code.tab('accumulator.v').click();
    await code.open('huge.v');
    await code.page.locator('.statusbar-item a[aria-label^="Errors: 1"]').waitFor();
    await code.hover('module', 'needed more than its 32 MB of memory', 0);
    await code.quickInput('>View: Close Editor');
    await code.configure();
    await code.open('accumulator.v');
    await code.settled();

    const servers = () =>
      execFileSync('pgrep', ['-g', String(code.processGroup), '-f', 'dist/server.js'], { encoding: 'utf8' }).trim();
    await code.page.waitForTimeout(3000);
    await code.settled();
    const before = await figures();
    process.kill(Number(servers()), 'SIGKILL');
    await retype('nand g44 ', 'nand', 'xnor');
    await code.page.locator('.squiggly-warning').waitFor();
    await save();
    await code.panel
      .locator('.figures')
      .filter({ hasNotText: /Wire [\d,]+/.exec(before)![0] })
      .waitFor();
    await code.settled();
    await retype('xnor g44 ', 'xnor', 'nand');
    await save();
    await code.settled();
  });

  it('compares with a layout without regularity on request', async () => {
    await openEditor('registers.v');
    await code.clickLens('Generate layout');
    await code.settled();
    await code.panel.getByLabel('Compare without regularity').check();
    await code.panel.locator('.baseline', { hasText: /Wire [\d,]+ µm \+[\d.]+%/ }).waitFor();
    await code.screenshot('compare');
    await code.view('Routing');
    await code.hover('sw_fa add', 'slices 0 to 15');
    await inspected('16 objects');
    await code.screenshot('registers');
  });

  it('frames layout faults, draws the nets that are not joined, and steps through them', async () => {
    const folder = join(code.folder, 'faulty');
    mkdirSync(folder);
    writeFileSync(join(folder, 'chain.v'), CHAIN);
    assert.equal(slicewright(['layout', 'chain.v', '-o', 'cells.lef'], folder).status, 0);
    // No via can reach a pin under this obstruction.
    const lef = readFileSync(join(folder, 'cells.lef'), 'utf8');
    writeFileSync(
      join(folder, 'cells.lef'),
      lef.replace('END sw_inv', 'OBS LAYER metal2 ; RECT 0 0.5 1.6 7.5 ; END\n$&'),
    );
    writeFileSync(join(folder, 'slicewright.json'), '{ "lef": ["cells.lef"] }');
    await openEditor('faulty/chain.v');
    await code.clickLens('Generate layout');
    await code.settled();
    assert.match(await figures(), /Faults [1-9]/);
    await code.page.locator('.squiggly-error').first().waitFor();
    await inspected(/\d places marked/);
    await code.screenshot('faults');
    await code.view('Routing');
    await code.screenshot('faults in routing');
    await code.changes(() => code.canvas.press('n'));
    await inspected(/layout\/open.*is in 2 pieces/s);
    await code.screenshot('one fault');
    await code.canvas.press('f');
    await code.changes(async () => {
      for (const key of ['l', 'ArrowDown']) await code.page.keyboard.press(key);
    });
    await code.panel.getByRole('tree', { name: 'Faults' }).getByRole('treeitem', { selected: true }).waitFor();
    await inspected(/layout\/open/);
    await code.screenshot('list of faults');
    await code.panel.getByRole('tab', { name: 'Faults' }).click();
    await code.find('n[1]');
    await code.atLine(code.lineOf('wire'));
    await code.screenshot('open net');
    await code.canvas.press('Escape');
    await code.canvas.press('f');
  });

  it('follows the light and high-contrast themes', async () => {
    for (const [theme, name] of [
      ['Default Light Modern', 'light'],
      ['Default High Contrast', 'high-contrast'],
      ['Default Dark Modern', 'dark'],
    ]) {
      await code.changes(async () => {
        await code.configure({ 'workbench.colorTheme': theme });
        await code.panel.locator(`body.vscode-${name}`).waitFor();
      });
      if (name !== 'dark') await code.screenshot(name);
    }
  });

  it('opens DEF, CIF and GDSII files as read-only editors', async () => {
    const outputs = ['def', 'cif', 'gds', 'lef'].flatMap((ending) => ['-o', `shown/shifter.${ending}`]);
    assert.equal(slicewright(['layout', 'shifter.v', ...outputs], code.folder).status, 0);
    writeFileSync(join(code.folder, 'shown/slicewright.json'), '{ "lef": ["shifter.lef"] }');
    for (const ending of ['def', 'cif', 'gds']) {
      await code.tidy();
      if (ending === 'gds') await code.quickInput(join(code.folder, 'shown/shifter.gds'));
      else {
        await code.open(`shown/shifter.${ending}`);
        await code.quickInput('>View: Reopen Editor With...');
        await code.rows('Slicewright Layout Viewer').click();
      }
      await code.settled();
      await code.changes(() => code.find('sw_dff'));
      await inspected('12 objects');
      await code.screenshot(ending);
    }
  });

  it('keeps names as text, under a policy that allows nothing but its own script', async () => {
    const name = '<img/src=x/onerror=alert(1)>';
    writeFileSync(
      join(code.folder, 'names.v'),
      `module names (input a, output y);\n  not \\${name} (y, a);\nendmodule\n`,
    );
    await openEditor('names.v');
    await code.clickLens('Generate layout');
    await code.settled();
    await code.find('<img');
    await inspected(name);
    await code.hover(name, name);
    assert.equal((await code.panel.locator('img').count()) + (await code.page.locator('.monaco-hover img').count()), 0);
    const ran = await code.canvas.evaluate(() => {
      document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
      return 'ran' in window;
    });
    assert.equal(ran, false);
  });
});

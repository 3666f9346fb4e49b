import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startVsCode } from './vscode';

describe('the extension in VS Code', () => {
  let code: Awaited<ReturnType<typeof startVsCode>>;
  let filesAtStart: string[];
  const lineOf = (text) =>
    readFileSync(join(code.folder, 'accumulator.v'), 'utf8')
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1;
  const drawing = () =>
    code.panel
      .locator('canvas')
      .evaluate(
        (canvas: HTMLCanvasElement) =>
          new Promise((resolve) => requestAnimationFrame(() => resolve(canvas.toDataURL()))),
      );
  const colourCount = () =>
    code.panel
      .locator('canvas')
      .evaluate(
        (canvas: HTMLCanvasElement) =>
          new Set(new Uint32Array(canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height).data.buffer))
            .size,
      );
  const settled = () => code.panel.locator('main[data-state="done"]:not(.old)').waitFor();
  const backToSource = async (place) => {
    await code.page.locator('.tab', { hasText: /^accumulator\.v/ }).click();
    await code.quickInput(place);
  };

  before(async () => {
    code = await startVsCode('accumulator.v');
    filesAtStart = readdirSync(code.folder);
    await code.page.locator('.view-line', { hasText: 'input clk' }).click();
  });
  after(() => code?.stop());
  afterEach(async function () {
    if (this.currentTest?.isFailed()) await code.screenshot('failure');
  });

  it('counts the slices and stages in a lens', async () => {
    await code.page.locator('.codelens-decoration', { hasText: '16 slices, 8 stages' }).waitFor();
    assert.equal(await code.page.locator('.squiggly-warning, .squiggly-error').count(), 0);
  });

  it("tells a cell's slice and stage on hover", async () => {
    await code.page.locator('.view-line', { hasText: 'g17 (' }).getByText('xor').hover();
    const hover = code.page.locator('.monaco-hover:not(.hidden)', { hasText: 'g17' });
    assert.match(await hover.innerText(), /slice 2, stage \d+ of datapath a/);
    await code.screenshot('hover');
  });

  it('draws the floorplan, the slices and the routing when the lens is clicked', async () => {
    await code.quickInput('>View: Close Primary Side Bar');
    await code.page.locator('.codelens-decoration a', { hasText: 'Generate layout' }).click();
    await settled();
    assert.match(await code.panel.locator('.figures').innerText(), /Wire [\d,]+ µm[^]*Faults 0/);
    const drawings = new Set();
    for (const view of ['Slices', 'Routing', 'Floorplan']) {
      await code.panel.getByRole('tab', { name: view }).click();
      drawings.add(await drawing());
      assert.ok((await colourCount()) > 16, `${view} shows every slice`);
      await code.screenshot(view.toLowerCase());
    }
    assert.equal(drawings.size, 3);
  });

  it('reveals the line of a clicked cell', async () => {
    await code.panel.getByRole('tab', { name: 'Slices' }).click();
    await drawing();
    await code.panel.locator('canvas').click();
    const name = await code.panel.locator('.selection b').innerText();
    await code.page
      .locator('.line-numbers.active-line-number', { hasText: new RegExp(`^${lineOf(` ${name} (`)}$`) })
      .waitFor();
    await code.panel.getByRole('tab', { name: 'Floorplan' }).click();
  });

  it('underlines an edit that breaks a slice, and redraws on save', async () => {
    const [before, figures] = [await drawing(), await code.panel.locator('.figures').innerText()];
    await backToSource(`:${lineOf('nand g44 ')}:3`);
    for (let k = 0; k < 'nand'.length; k++) await code.page.keyboard.press('Delete');
    await code.page.keyboard.type('xnor');
    await code.page.locator('.squiggly-warning').waitFor();
    assert.equal(await drawing(), before);
    await code.page.keyboard.press('Control+s');
    await code.panel
      .locator('.figures small', { hasText: /[+-]\d/ })
      .first()
      .waitFor();
    await settled();
    assert.notEqual(await drawing(), before);
    assert.notEqual(await code.panel.locator('.figures').innerText(), figures);
    await code.quickInput('>Show or Focus Hover');
    await code.page.locator('.monaco-hover:not(.hidden)', { hasText: 'the other slices have a sw_nand2' }).waitFor();
    await code.screenshot('warning');
    await code.page.keyboard.press('Escape');
    assert.deepEqual(readdirSync(code.folder), filesAtStart);
  });

  it('keeps the last good picture while the text has an error', async () => {
    await backToSource(`:${lineOf('g44 ')}:3`);
    await code.page.keyboard.type('= ');
    await code.page.keyboard.press('Control+s');
    await code.page.locator('.squiggly-error').waitFor();
    await code.panel.locator('main.old[data-state="failed"]').waitFor();
    assert.ok((await colourCount()) > 16);
    await code.screenshot('error');
    for (let k = 0; k < 2; k++) await code.page.keyboard.press('Backspace');
    await code.page.keyboard.press('Control+s');
    await settled();
  });

  it('writes a DEF when asked to', async () => {
    await code.panel.getByRole('button', { name: 'Export…' }).click();
    await code.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await code.page.locator('.notification-toast', { hasText: 'Wrote accumulator.def' }).waitFor();
    assert.ok(existsSync(join(code.folder, 'accumulator.def')));
  });

  it('lays out a design that is a generate loop, in a panel of its own', async () => {
    await code.quickInput('>View: Close All Editors');
    await code.quickInput('registers.v');
    await code.page.locator('.view-line', { hasText: 'genvar' }).click();
    await code.page
      .locator('.codelens-decoration', { hasText: '16 slices, 16 stages' })
      .getByText('Generate layout')
      .click();
    await settled();
    await code.quickInput('>Notifications: Clear All Notifications');
    await code.panel.getByRole('tab', { name: 'Routing' }).click();
    await drawing();
    await code.page.locator('.view-line', { hasText: 'sw_fa' }).getByText('sw_fa').hover();
    await code.page.locator('.monaco-hover:not(.hidden)', { hasText: 'slices 0 to 15' }).waitFor();
    await code.screenshot('registers');
  });

  it('follows the light theme', async () => {
    await code.panel.getByRole('tab', { name: 'Routing' }).click();
    const dark = await drawing();
    await code.page.locator('.tab', { hasText: /^registers\.v/ }).click();
    await code.quickInput('>Preferences: Toggle between Light/Dark Themes');
    await code.panel.locator('body.vscode-light').waitFor();
    await code.panel.locator('canvas').press('f');
    assert.notEqual(await drawing(), dark);
    for (let k = 0; k < 3; k++) await code.panel.locator('canvas').press('+');
    await drawing();
    await code.screenshot('light');
  });
});

import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openEditor, type VsCode } from './vscode';

describe('an RSG design in VS Code', () => {
  let code: VsCode;
  const showsFigure = (text) => code.panel.locator('.figures', { hasText: text }).waitFor();
  const rewrite = (name, from, to) => {
    const path = join(code.folder, 'rsg', name);
    writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
  };

  before(async () => {
    code = await openEditor('rsg/ram.rsg');
    await code.page.locator('.codelens-decoration a', { hasText: 'Generate layout' }).waitFor();
  });

  it("hovers with an interface's vector, and draws the layout and the interfaces", async () => {
    assert.match(
      await code.hover('connect driver', 'Interface 1'),
      /word to bits: vector \(3\.6, 0\) µm, orientation N/,
    );
    await code.page.keyboard.press('Escape');
    await code.goTo('; A static RAM');
    await code.clickLens('Generate layout');
    await code.settled();
    await showsFigure('Height 39.1');
    await code.view('Interfaces');
    await code.screenshot('rsg interfaces');
    await code.view('Layout');
  });

  it('reveals the mk_instance of the instance that is clicked', async () => {
    const { width, height } = (await code.canvas.boundingBox())!;
    await code.canvas.click({ position: { x: 0.4 * width, y: 0.45 * height } });
    await code.atLine(code.lineOf('c.(+ addressbits 1)) (mk_instance driver'));
    await code.screenshot('rsg layout');
  });

  it('redraws when the parameters or the sample are saved, and writes no output', async () => {
    rewrite('ram.par', 'addressbits=3', 'addressbits=2');
    await showsFigure('Height 21.9');
    rewrite('ram.cif', '9 corner;', '9 corner; L CM3; B 100 100 0 -950;');
    await showsFigure('Height 27.6');
    assert.ok(!existsSync(join(code.folder, 'rsg/out')));
  });

  it('completes a function, shows its signature, and renames a parameter in the design and its file', async () => {
    const { page } = code;
    const line = (text) => page.locator('.editor-group-container.active .view-line', { hasText: text }).first();
    await code.goTo('; The bits of a word');
    await page.keyboard.press('ArrowUp');
    await page.keyboard.type('(mk_ins');
    await code.suggests('mk_instance');
    await code.screenshot('rsg completion');
    await page.keyboard.press('Enter');
    await page.keyboard.type(' extra ');
    await page.locator('.parameter-hints-widget.visible .parameter.active', { hasText: /cell/i }).waitFor();
    await code.screenshot('rsg signature');
    await page.keyboard.press('Escape');
    await code.quickInput('>File: Revert File');

    await code.goTo('width 1) c.1', 1);
    await page.keyboard.press('F2');
    await page.locator('.rename-box input:focus').fill('columns');
    await page.keyboard.press('Enter');
    await line('(array bit columns 1)').waitFor();
    await code.tab('ram.par').click();
    await line('columns=8').waitFor();
    await code.screenshot('rsg rename');
    await code.quickInput('>File: Save All Files', /^File: Save All/);
    await page.locator('.tab.dirty').first().waitFor({ state: 'detached' });
  });

  it('reports a missing interface on saving', async () => {
    await code.goTo('data bits) 1', 'data bits) 1'.length);
    await code.page.keyboard.type('7');
    await code.page.keyboard.press('Control+s');
    await code.page.locator('.squiggly-error').first().waitFor();
    assert.match(await code.hover('connect driver', 'no interface 17'), /Those that exist: 1\. In \(mrow 0\)/);
  });
});

import assert from 'node:assert/strict';
import { openEditor, type VsCode } from './vscode';

describe('transistor-level layout in VS Code', () => {
  let code: VsCode;
  before(async () => (code = await openEditor('cell/datapath.sp')));

  it('describes a transistor on hover', async () => {
    await code.page.locator('.codelens-decoration', { hasText: 'Lay out cell' }).first().waitFor();
    assert.match(await code.hover('Mna y a mid', 'W/L'), /2\.4 \/ 0\.2 µm/);
    await code.page.keyboard.press('Escape');
  });

  it('draws the masks when the lens is clicked, and links them to the source', async () => {
    await code.clickLens('Lay out cell (4 transistors)');
    await code.settled();
    assert.match(await code.panel.locator('.figures').innerText(), /24\sµm²/);
    await code.find('Mpb');
    await code.inspector.filter({ hasText: 'This finger' }).waitFor();
    await code.atLine(code.lineOf('Mpb y b'));
    await code.screenshot('cell-masks');
  });

  it('shows the placement, and adds what was drawn to the hover', async () => {
    await code.view('Placement');
    await code.screenshot('cell-placement');
    await code.hover('Mna y a mid', 'Drawn as 1 finger');
    await code.page.keyboard.press('Escape');
  });

  it('marks a fault as it is typed', async () => {
    await code.goTo('w=wp');
    await code.page.keyboard.type('m=0 ');
    await code.page.locator('.monaco-editor .squiggly-error').first().waitFor();
  });
});

import assert from 'node:assert/strict';
import { openEditor, type VsCode } from './vscode';

describe('mapping in VS Code', () => {
  let code: VsCode;

  before(async () => {
    code = await openEditor('map/tracker.v');
    await code.page.locator('.codelens-decoration', { hasText: 'Map to FPGA' }).waitFor();
  });

  it("tells an operator's module, column, arrival and slack", async () => {
    assert.match(
      await code.hover('+ step', 'Module', 0),
      /add \+ register[^]*Column \d+[^]*Arrival [\d.]+ ns[^]*Slack/,
    );
    await code.screenshot('map-hover');
    await code.page.keyboard.press('Escape');
  });

  it('shows the columns from the lens, and goes from a cell to its source', async () => {
    await code.clickLens('Map to FPGA');
    await code.settled();
    assert.match(await code.panel.locator('.figures').innerText(), /logic cells/);
    await code.screenshot('map-columns');
    await code.find('gap[3]');
    assert.match(await code.inspector.innerText(), /Arrival/);
    await code.atLine(code.lineOf('wire [W-1:0] gap'));
  });

  it('maps again for another target', async () => {
    await code.panel.getByRole('combobox', { name: 'Target' }).selectOption('garp');
    await code.panel.locator('.figures', { hasText: 'cycles' }).waitFor();
    await code.settled();
    await code.screenshot('map-garp');
  });
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openEditor, type VsCode } from './vscode';

describe('compaction in VS Code', () => {
  let code: VsCode;
  before(async () => (code = await openEditor('rsg/ram.cif')));

  it('shows a sample compacted, and writes the result', async () => {
    await code.clickLens('Compact leaf cells');
    await code.settled();
    await code.panel.getByText('Pitch bit:bit:1').waitFor();
    const compacted = await code.drawing();
    await code.screenshot('compact');
    await code.view('Sample');
    assert.notEqual(await code.drawing(), compacted);
    await code.clickLens('Write compacted sample');
    await code.acceptSave('ram.compact.cif');
    assert.match(readFileSync(join(code.folder, 'rsg/ram.compact.cif'), 'utf8'), /^9 bit;$/m);
  });
});

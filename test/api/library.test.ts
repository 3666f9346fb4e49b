import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT, scratch, slicewright } from '../support/host';
import { textOf } from '../support/manual';

const library = createRequire(__filename)('slicewright');
const SHIFTER = join(ROOT, 'examples/shifter.v');

describe('the library', () => {
  it("runs the manual's script, which leaves a layout with no fault", () => {
    const folder = scratch();
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules/slicewright'), 'junction');
    cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
    writeFileSync(join(folder, 'script.mjs'), /```js\n([^]*?)```/.exec(textOf('docs/library.md'))![1]);
    const { status, stdout, stderr } = spawnSync(process.execPath, ['script.mjs'], { cwd: folder, encoding: 'utf8' });
    assert.deepEqual([status, stdout, stderr], [0, '0 faults\n', '']);
    assert.match(readFileSync(join(folder, 'out/buffered.def'), 'utf8'), /^- spare sw_buf/m);
  });

  it('reports as the commands do', async () => {
    const withoutSeconds = (report) => JSON.parse(JSON.stringify({ ...report, seconds: undefined }));
    for (const [name, result] of [
      ['check', library.check(SHIFTER)],
      ['extract', library.extract(SHIFTER)],
      ['layout', library.run('layout', SHIFTER)],
    ])
      assert.deepEqual(
        withoutSeconds((await result).report),
        withoutSeconds(JSON.parse(slicewright([name, SHIFTER, '--json']).stdout)),
      );
  });

  it('lays a netlist out pass by pass as the flow does', async () => {
    const { db } = await library.readNetlist(SHIFTER);
    for (const pass of ['placeCells', 'fillRows', 'buildPowerGrid', 'placePorts', 'routeDesign'])
      library.runPass(library[pass], db);
    assert.equal(library.writeDef(db), library.writeDef((await library.layOut(SHIFTER)).db));
  });

  it('reads a DEF that it wrote, and does not write over it', async () => {
    const [def, lef, copy] = ['a.def', 'a.lef', 'b.def'].map((name) => join(scratch(), name));
    assert.deepEqual(library.writeLayout((await library.layOut(SHIFTER)).db, [def, lef]).written, [def, lef]);
    const { db } = await library.readLayout(def, { lef: [lef] });
    const { written, diagnostics } = library.writeLayout(db, [def, copy]);
    assert.deepEqual([written, diagnostics.map(({ code }) => code)], [[copy], ['file/unwritable']]);
    assert.equal(readFileSync(copy, 'utf8'), readFileSync(def, 'utf8'));
  });

  it('gives diagnostics, and no design, for a file that cannot be read', async () => {
    for (const read of ['readNetlist', 'layOut', 'readLayout']) {
      const { db, diagnostics } = await library[read](join(scratch(), 'missing'));
      assert.deepEqual([db, diagnostics.map(({ code }) => code)], [undefined, ['file/unreadable']]);
    }
  });
});

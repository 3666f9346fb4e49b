import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { silent } from '../../server/src/base/progress';
import { tool } from '../../server/src/tools/render/tool';
import { hostWith, problems, ROOT, scratch } from '../support/host';
import { describeShared, NANGATE, SHARED } from '../support/tools';

const klayout = (script: string, setting: string) =>
  spawnSync('klayout', ['-b', '-rd', setting, '-r', join(__dirname, script)], { encoding: 'utf8' });

async function rendered(file: string, lef?: string) {
  const outcome = await tool.run(
    { files: [file], overrides: { lef: lef ? [lef] : [] } },
    { host: hostWith({}), progress: silent },
  );
  assert.deepEqual(problems(outcome), []);
  return outcome.product!;
}

async function caseOf(file: string, lef?: string, slack = 0) {
  return { scene: (await rendered(file, lef)).scenes()[0], file, lef, slack };
}

/** What KLayout makes of each scene beside its own reading of the file. */
function compared(cases: object[]) {
  const path = join(scratch(), 'cases.json');
  writeFileSync(path, JSON.stringify(cases));
  const { stdout, stderr } = klayout('same-picture.py', `cases=${path}`);
  const line = stdout.split('\n').find((text) => text.startsWith('['));
  assert.ok(line, stdout + stderr);
  return JSON.parse(line);
}

function assertSame(cases: { file: string }[]) {
  return compared(cases).map(({ shapes, differing, cells, misplaced }, k) => {
    assert.ok(shapes > 0);
    assert.deepEqual({ differing, misplaced }, { differing: [], misplaced: 0 }, cases[k].file);
    return cells;
  });
}

describe('render, beside KLayout', () => {
  const [def, lef] = ['def', 'lef'].map((ending) => join(ROOT, `test/formats/masks/features.${ending}`));

  it('draws every form of DEF alike, and the comparison sees a cell that has moved', async () => {
    const right = await caseOf(def, lef);
    assert.deepEqual(assertSame([right]), [8]);
    right.scene.objects[0].box.x0 += 1;
    const [{ differing, misplaced }] = compared([right]);
    assert.deepEqual([differing, misplaced], [['m1', 'm2'], 2]);
  });

  it('reads curves, slants and magnified arrays alike but for rounding, and converts them with no change', async () => {
    const folder = scratch();
    const [gds, cif] = ['theirs.gds', 'theirs.cif'].map((name) => join(folder, name));
    klayout('write-gds.py', `path=${gds}`);
    const figures =
      'L A; W 40 0 0 300 0 300 200 500 400 100 350; R 90 -200 0; B 200 80 0 -300 1 2; L B; 98 1; W 30 0 0 0 200 90 290; P 0 0 50 10 20 70;';
    writeFileSync(cif, `DS 2 3 1; C 1 M X R 0 -1 T 900 0; C 1 T 0 2000 R 1 1 M Y; DF; DS 1 4 2; ${figures} DF; C 2; E`);
    const cases = [await caseOf(gds, undefined, 2), await caseOf(cif, undefined, 2)];
    for (const ending of ['.gds', '.cif']) {
      const file = join(folder, `ours${ending}`);
      writeFileSync(file, (await rendered(gds)).writers[ending]());
      cases.push({ ...cases[0], file, slack: 0 });
    }
    assertSame(cases);
  });
});

describeShared('render, on public layouts', () => {
  it('draws the CIF and GDSII files as KLayout does', async () => {
    const folder = join(SHARED, 'public/cif');
    const cases = await Promise.all(readdirSync(folder).map((name) => caseOf(join(folder, name))));
    for (const one of cases.filter(({ file }) => file.endsWith('.cif'))) {
      // KLayout 0.28 stops at the layer that Magic names after a label, so its copy goes without that word.
      const text = readFileSync(one.file, 'latin1').replace(/^(94 .*\d) [A-Z]+;/gm, '$1;');
      writeFileSync((one.file = join(scratch(), basename(one.file))), text);
    }
    assert.ok(assertSame(cases).length >= 5);
  });

  it('draws the DEF files as KLayout does', async () => {
    const files = ['gcd_yosys.routed', 'aes_bitblasted.placed'].map((name) =>
      join(SHARED, `public/netlists/nangate45/${name}.def`),
    );
    assert.deepEqual(assertSame(await Promise.all(files.map((file) => caseOf(file, NANGATE[1])))), [734, 21340]);
  });
});

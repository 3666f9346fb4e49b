import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OSU_CELLS, randomDesign } from '../flow/random-design';
import { scratch } from '../support/host';
import { judge, OSU, report } from '../support/tools';

const [, LEF, , LIBERTY] = OSU;
const AWKWARD = { constants: 0.2, controls: 0.2, unused: 3, through: 5, tied: 12, copies: 3, oddNames: true };

const CASES = {
  'one cell with many ports': [{ seed: 1, cells: 1, ...AWKWARD, tied: 40 }, []],
  'random logic on three metals': [{ seed: 2, cells: 80, ...AWKWARD }, ['--layers', '3', '--aspect', '3']],
  'slices and glue': [{ seed: 3, cells: 96, slices: 8, glue: 5, ...AWKWARD }, []],
  'slices in channels': [
    { seed: 4, cells: 40, slices: 4, glue: 3, ...AWKWARD },
    ['--style', 'channels', '--layers', '2'],
  ],
};

describe('random designs on OSU 0.18, judged by Yosys and KLayout', () => {
  for (const [title, [recipe, options]] of Object.entries(CASES)) {
    for (const area of [0, 0.5]) {
      it(area ? `${title}, with a least area on metal2` : title, () => {
        const [verilog, lef, def] = ['x.v', 'x.lef', 'x.def'].map((name) => join(scratch(), name));
        writeFileSync(verilog, randomDesign(recipe, OSU_CELLS));
        const rule = area ? `$&  AREA ${area} ;\n` : '$&';
        writeFileSync(lef, readFileSync(LEF, 'utf8').replace(/^LAYER metal2\s*\n/m, rule));
        report('layout', verilog, '--lef', lef, '--lib', LIBERTY, '-o', def, ...options);
        assert.deepEqual(judge('check-layout', verilog, def, '--lef', lef).examples, {});
      });
    }
  }
});

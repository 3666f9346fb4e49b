import assert from 'node:assert/strict';
import { join } from 'node:path';
import { scratch } from '../support/host';
import {
  describeShared,
  judge,
  PUBLIC_NETLISTS,
  publicNetlist,
  report,
  SHARED,
  yosysCellCount,
} from '../support/tools';

describeShared("the netlists of Buddi's thesis", () => {
  const faults = {
    addaccu: ['21 netlist/unloaded init3', '22 netlist/undriven init6'],
    whiffersullen: ['44 netlist/multiple-drivers icyout', '57 netlist/multiple-drivers icyout'],
    alu: [],
    fifo: [],
    ram: [],
  };
  for (const [name, expected] of Object.entries(faults)) {
    it(`${name} lays out with no library, and its faults are suspected on their lines`, () => {
      const {
        diagnostics,
        estimate,
        faults: layoutFaults,
      } = report('layout', join(SHARED, 'cases/dplayout', `${name}.v`));
      const warnings = diagnostics.filter(
        ({ severity, code }) => severity === 'warning' && code !== 'netlist/unknown-cell',
      );
      assert.deepEqual(
        warnings.map(({ line, code, message }) => `${line} ${code} ${/init\d|icyout/.exec(message)}`),
        expected,
      );
      assert.ok(estimate && layoutFaults === 0 && warnings.every(({ message }) => message.includes('if the inferred')));
    });
  }
});

describeShared('public netlists', () => {
  for (const name of PUBLIC_NETLISTS) {
    it(`${name} reads with no error and no regularity warning`, () => {
      const { path, library } = publicNetlist(name);
      const { cellCount, labelledCount, diagnostics } = report('extract', path, ...library);
      assert.deepEqual(
        diagnostics.filter(({ severity, code }) => severity === 'warning' && code.startsWith('regularity/')),
        [],
      );
      if (library.length > 0) assert.equal(cellCount, yosysCellCount(path, library.at(-1)!));
      if (name.endsWith('c6288')) assert.ok(labelledCount >= 0.8 * cellCount);
    });
  }

  for (const name of PUBLIC_NETLISTS.filter((one) => /gcd|spm|register/.test(one))) {
    it(`${name} lays out with no fault at 70% or more`, () => {
      const { path, library } = publicNetlist(name);
      const def = join(scratch(), 'x.def');
      report('layout', path, ...library, '-o', def);
      const { examples, utilisation } = judge('check-layout', path, def, ...library);
      assert.deepEqual(examples, {});
      assert.ok(utilisation >= 0.7);
    });
  }
});

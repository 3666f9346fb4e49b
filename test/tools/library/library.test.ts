import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { truthTable } from '../../../server/src/formats/liberty/function';
import { formulaOf } from '../../../server/src/tools/library/engine/formula';
import type { Network } from '../../../server/src/tools/library/engine/network';
import { Probe } from '../../../server/src/tools/library/engine/probe';
import { example, problems, scratch } from '../../support/host';
import { writeFiles } from '../../support/toy-kit';
import { readGroups, tablesOf } from './liberty';
import { inverter, madeBy, nand, pass, runOn, subcircuit } from './support';

const INVERTER = subcircuit('inv A Y', inverter('Y', 'A'));
const libertyOf = (views) => readGroups(join(writeFiles(scratch(), views), 'cells.lib'));
const only = async (header: string, ...cards: string[]) => {
  const { report, views, diagnostics } = await madeBy('library', subcircuit(header, cards.join()));
  return { ...report.cells[0], views, diagnostics };
};

describe("a library cell's function", () => {
  it('is found through transmission gates', async () => {
    const inverters = [inverter('an', 'A'), inverter('bn', 'B'), inverter('b2', 'bn')];
    const { functions } = await only(
      'same A B Y',
      ...inverters,
      pass('Y', 'bn', 'an', 'A'),
      pass('Y', 'b2', 'A', 'an'),
    );
    assert.deepEqual(functions, { Y: '!(A ^ B)' });
  });

  it('has a three-state output, with arcs that enable and disable it', async () => {
    const { views } = await only('driver A E Y', inverter('en', 'E'), 'n Y E a1, n a1 A gnd, p Y en a2, p a2 A vdd');
    assert.match(
      views['cells.lib'],
      /function : "!A";\s+three_state : "!E";[^]*three_state_disable;\s+timing_sense : negative_unate[^]*three_state_enable;\s+timing_sense : positive_unate/,
    );
    assert.match(views['cells.lef'], /DIRECTION OUTPUT TRISTATE/);
  });

  it('is a latch even if its keeper is only weaker than its data', async () => {
    const data = 'n dn D gnd 1.6, p dn D vdd 3, n x gn dn 1.6, p x G dn 3';
    const keeper = 'n x Q k 0.4, n k vdd gnd 0.4, p x Q vdd 0.4';
    const { state, views } = await only('jam D G Q', inverter('gn', 'G'), data, inverter('Q', 'x'), keeper);
    assert.deepEqual(state, { kind: 'latch', enable: '!G', data_in: 'D' });
    assert.match(views['cells.lib'], /setup_rising[^]*hold_rising[^]*falling_edge/);
  });

  it('is a flip-flop on the falling edge, with logic before it and an inverted output', async () => {
    const latches = [pass('m', 'both', 'C', 'cn'), inverter('held', 'm'), pass('x', 'held', 'cn', 'C')];
    const { state, functions, views } = await only(
      'falling A B C QN',
      inverter('cn', 'C'),
      nand('both', 'A', 'B'),
      ...latches,
      inverter('QN', 'x'),
    );
    assert.deepEqual([state, functions], [{ kind: 'ff', clocked_on: '!C', next_state: 'A & B' }, { QN: 'IQN' }]);
    // Data that is slow to pass the gate must come early, and may then leave early.
    const checks = tablesOf(libertyOf(views), ['rise_constraint', 'fall_constraint']);
    const [setup, hold] = ['setup', 'hold'].map((kind) => checks.get(`falling C A ${kind} fall_constraint`)![0]);
    assert.ok(setup.at(0.02, 0.8) > setup.at(0.02, 0.02) && setup.at(0.02, 0.02) > 0.02);
    assert.ok(hold.at(0.02, 0.8) < hold.at(0.02, 0.02));
  });

  for (const [why, header, ...cards] of [
    [
      'it oscillates',
      'ring E Y',
      nand('a', 'E', 'Y'),
      inverter('b', 'a'),
      inverter('c', 'b'),
      inverter('d', 'c'),
      inverter('Y', 'd'),
    ],
    ['Y rests at', 'fight A B Y', 'n Y A gnd 0.6, p Y B vdd 2'],
    ['it remembers, but not', 'set S R Q', nand('Q', 'S', 'qn'), nand('qn', 'R', 'Q')],
    ['A is neither an input nor', 'switch A B E', 'n A E B'],
  ]) {
    it(`is left out with a warning where ${why}`, async () => {
      const { functions, diagnostics, views } = await only(header, ...cards);
      assert.deepEqual([functions, problems({ diagnostics })], [{}, ['1 library/function']]);
      assert.ok(diagnostics.all[0].message.includes(why), diagnostics.all[0].message);
      assert.match(views['cells.lib'], /dont_use : true/);
    });
  }

  it('is written so that it reads back as its table (property)', () => {
    const names = ['A', 'B', 'C', 'D'];
    const tables = fc.array(fc.constantFrom(0, 1, undefined), { minLength: 16, maxLength: 16 });
    const readsBack = (table) => {
      const bits = truthTable(formulaOf(table, names), names)!;
      return table.every((value, row) => value === undefined || Number((bits >> BigInt(row)) & 1n) === value);
    };
    fc.assert(fc.property(tables, readsBack), { seed: 1, numRuns: 300 });
  });
});

describe("a library cell's delays", () => {
  it('are those of a constant current, where the transistor gives one', () => {
    const channel = {
      isP: false,
      drain: 3,
      gate: 2,
      source: 0,
      threshold: 0.8,
      gain: 0,
      saturation: 0,
      body: 0,
      modulation: 0,
      beta: 6,
      knee: 0.2,
    };
    const capacitances = new Float64Array(16).fill(1e-6, 15);
    const network: Network = {
      volts: 1.8,
      size: 4,
      ground: 0,
      power: 1,
      inputs: [2],
      outputs: [3],
      channels: [channel],
      capacitances,
    };
    // A drive of 1 V saturates at 1/6 V, which makes 1 mA.
    const { at, slew } = new Probe(network).edge(
      Float64Array.of(0, 1.8, 0, 1.8),
      [{ node: 2, at: 0, slew: 0.001 }],
      3,
      1,
    );
    assert.deepEqual([at!.toFixed(2), slew.toFixed(2)], ['0.90', '1.08']);
  });

  it('come from the drawing: folding a transistor shrinks its drain, and speeds it up', async () => {
    const wide = subcircuit('inv A Y', 'n Y A gnd 2, p Y A vdd 3');
    const delays: number[] = [];
    for (const text of [wide, wide.replaceAll('l=0.2u', 'l=0.2u nf=2')])
      delays.push(
        tablesOf(libertyOf((await madeBy('library', text)).views))
          .get('inv A Y cell_fall')![0]
          .at(0.01, 0.002),
      );
    assert.ok(delays[1] < 0.97 * delays[0], delays.join());
  });

  it('are traded for area by cell --delay', async () => {
    const text = example('library/majority.sp');
    const { report, views } = await madeBy('cell', text, { rules: 'sky130', delay: 0.3, load: 0.03 });
    assert.ok(report.sizes[0].delay > 0.4 && report.delay <= 0.3 && report.width > report.sizes[0].width);
    assert.deepEqual(report.functions, { X: '(A & B) | (A & C) | (B & C)' });
    assert.equal(String(views['majority.spice']).match(/^X/gm)!.length, report.fingers);
  });
});

describe('bad input to library', () => {
  const sky = { rules: 'sky130' };
  const SMALL = subcircuit('inv A Y', inverter('Y', 'A'), 0.15);
  for (const [what, tool, text, settings, expected] of [
    ['no subcircuit', 'library', '* nothing\n.param a=1\n', {}, 'cell/subcircuit'],
    ['a pattern that fits none', 'library', INVERTER, { subckts: ['nand*'] }, 'cell/subcircuit'],
    ['a row too low', 'library', INVERTER, { pitch: 3.2 }, 'cell/pitch'],
    ['a row of half sites', 'library', INVERTER, { pitch: 8.4 }, 'cell/pitch'],
    ['another height on sky130', 'library', SMALL, { ...sky, pitch: 3 }, 'settings/invalid'],
    ['a bus', 'library', INVERTER.replaceAll(' A ', ' A<0> '), {}, 'library/name'],
    ['a signal named as a well', 'library', SMALL.replaceAll(' A ', ' VPB '), sky, 'library/name'],
    ['a well of its own', 'library', INVERTER.replace('vdd pfet', 'Y pfet'), {}, 'cell/bulk'],
    ['a resistor', 'library', INVERTER.replace('.ends', 'R1 A Y 1k\n.ends'), {}, 'spice/unsupported'],
    ['too many fingers', 'library', INVERTER.replace('w=1u', 'w=900u'), {}, 'file/limit'],
    ['a low threshold', 'cell', SMALL.replace('nfet', 'nfet_01v8_lvt'), sky, 'cell/model'],
    ['a delay out of reach', 'cell', SMALL, { ...sky, delay: 0.001, load: 0.001 }, 'library/delay'],
    ['a delay without sky130', 'cell', INVERTER, { delay: 1 }, 'settings/invalid'],
    ['bristles with sky130', 'cell', SMALL, { ...sky, bristles: { A: { side: 'top', at: 1 } } }, 'settings/invalid'],
  ] as const) {
    it(`${what} is an error, and gives no views`, async () => {
      const { product, diagnostics } = await runOn(tool, text, settings);
      const errors = diagnostics.all.filter(({ severity }) => severity === 'error').map(({ code }) => code);
      assert.deepEqual([product, errors], [undefined, [expected]]);
    });
  }
});

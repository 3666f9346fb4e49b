import assert from 'node:assert/strict';
import { logicCells } from '../../../server/src/db/queries';
import { writeDef } from '../../../server/src/formats/def/write';
import { builtInLiberty } from '../../../server/src/frontend/library/built-in-timing';
import { repeat } from '../../support/generate';
import { clockOf, closeText, counter, gatedShifters } from '../../support/timing';

const FAN = `module fan(input clk, a, input [59:0] b, output [59:0] y); wire n; not inverter (n, a);
  ${repeat(60, (k) => `nand (y[${k}], n, b[${k}]);`)} endmodule`;
const PLACED = { layout: { route: false } };
const codesOf = ({ errors }) => [...new Set(errors.map(({ code }) => code))];

describe('closing timing', () => {
  it('leaves a netlist that has time to spare as it is', async () => {
    const { changes, errors } = await closeText(counter(4), clockOf(50));
    assert.deepEqual([errors, Object.values(changes!.cellsAdded), changes!.cellsResized], [[], [0, 0, 0, 0, 0], 0]);
  });

  it('buffers a net that is past its slew limit, with the cells that it may use', async () => {
    const { db, errors, changes } = await closeText(FAN, `${clockOf(20)}set_max_transition 0.4 [current_design]`, {
      timing: { dontUse: ['*_x?'] },
    });
    assert.deepEqual(errors, []);
    assert.ok(changes!.cellsAdded.buffer >= 4 && logicCells(db).every(({ macro }) => !/_x\d/.test(macro.name)));
  });

  it('keeps within a limit of fanout', async () => {
    const { db, errors } = await closeText(FAN, `${clockOf(20)}set_max_fanout 5 [current_design]`, PLACED);
    assert.deepEqual(errors, []);
    assert.ok(db.nets.all().every(({ id }) => db.pinsOn(id).length <= 6));
  });

  it('honours dont_touch, and then says what is missed', async () => {
    const result = await closeText(
      FAN,
      `${clockOf(20)}set_max_transition 0.4 [current_design]; set_dont_touch {inverter n}`,
      PLACED,
    );
    assert.deepEqual(
      [codesOf(result), result.changes!.cellsAdded.buffer, result.changes!.cellsResized],
      [['timing/limit'], 0, 0],
    );
  });

  it('finds a shorter period by rewriting logic than without, and the same one each time', async () => {
    const [kept, rewritten, again] = await Promise.all(
      [false, true, true].map((rewrite) =>
        closeText(counter(8), clockOf(5), { ...PLACED, timing: { period: 'min', rewrite } }),
      ),
    );
    assert.deepEqual([kept.errors, rewritten.errors, kept.changes!.cellsAdded.logic], [[], [], 0]);
    assert.ok(rewritten.changes!.equivalent && rewritten.figures!.periodNs! < 0.9 * kept.figures!.periodNs!);
    assert.ok(writeDef(rewritten.db) === writeDef(again.db));
  });

  it('calls a period that cannot be met a fault, and says what would do', async () => {
    const { errors, faults, figures } = await closeText(counter(4), clockOf(0.5));
    assert.deepEqual([codesOf({ errors }), faults], [['timing/setup'], []]);
    assert.equal(new Set(errors.map(({ line }) => line)).size, errors.length, 'one for each line that ends a path');
    assert.ok(
      errors[0].message.includes(`A period of ${(0.5 - figures!.setupSlackNs!).toFixed(2)}`.slice(0, -1)),
      errors[0].message,
    );
  });

  it('adds delay for hold only where it is missed', async () => {
    const design =
      'module m(input clk, d, output y, z); wire p; sw_dff a (.D(d), .CLK(clk), .Q(p)); sw_dff b (.D(p), .CLK(clk), .Q(y)); sw_dff c (.D(d), .CLK(clk), .Q(z)); endmodule';
    const { errors, changes, figures } = await closeText(design, `${clockOf(10)}set_min_delay 0.45 -to b/D`);
    assert.deepEqual(errors, []);
    assert.ok(changes!.cellsAdded.hold > 0 && figures!.holdSlackNs! < 0.12, JSON.stringify([changes, figures]));
  });

  it('meets setup at the slow corner and hold at the fast one', async () => {
    const scaled = (by: number) =>
      builtInLiberty().replace(/(?<=\(delay\).*)values \(.*?\)/g, (table) =>
        table.replace(/\d+\.\d+/g, (value) => String(by * Number(value))),
      );
    const corners = { slow: ['slow.txt'], fast: ['fast.txt'] };
    const others = {
      'slow.txt': scaled(1.6),
      'fast.txt': scaled(0.3),
      'slicewright.json': JSON.stringify({ timing: { corners } }),
    };
    const { errors, figures, changes } = await closeText(
      gatedShifters(4),
      `${clockOf(4)}set_clock_uncertainty -hold 0.1 clk`,
      PLACED,
      others,
    );
    assert.deepEqual(errors, []);
    assert.ok(changes!.cellsAdded.hold > 0);
    assert.deepEqual(
      [figures!.corners!.slow.setupSlackNs, figures!.corners!.fast.holdSlackNs],
      [figures!.setupSlackNs, figures!.holdSlackNs],
    );
  });

  it('closes in the channels style, and in a given die', async () => {
    for (const layout of [{ style: 'channels' }, { die: [90, 90] }]) {
      const { errors, faults } = await closeText(counter(6), clockOf(3), { layout });
      assert.deepEqual([errors, faults], [[], []]);
    }
  });
});

import assert from 'node:assert/strict';
import { LATE } from '../../../server/src/formats/liberty/timing';
import { clocksAt } from '../../../server/src/physical/timing/checks';
import { clockPins } from '../../../server/src/physical/timing/clock-figures';
import { pipeline } from '../../support/generate';
import { clockOf, closeText, gatedShifters } from '../../support/timing';

describe('the clock tree', () => {
  it('reaches gated and free registers at nearly one time, with a sharp edge', async () => {
    const sdc = `${clockOf(5)}set_input_delay 1 -clock clk {d en}; set_driving_cell -lib_cell sw_inv clk`;
    const { errors, changes, freshTimer } = await closeText(gatedShifters(64), sdc);
    assert.deepEqual(errors, []);
    const timer = freshTimer();
    const pins = clockPins(timer).filter(({ gate }) => gate!.cell!.storage === 'flip-flop');
    const latencies = pins.map((pin) => clocksAt(timer, pin, LATE)[0].latency);
    assert.equal(pins.length, 128);
    assert.ok(
      Math.max(...latencies) - Math.min(...latencies) < 0.12,
      `${Math.min(...latencies)} to ${Math.max(...latencies)}`,
    );
    assert.ok(pins.every(({ slew }) => slew[LATE] < 0.3));
    assert.ok(changes!.cellsAdded.clock <= 16 && changes!.cellsAdded.hold <= 2, JSON.stringify(changes));
  });

  it('gives each stage of registers that stands in a line its own buffers', async () => {
    const sdc = `${clockOf(30)}set_max_fanout 12 [current_design]`;
    const { db, strategy } = await closeText(pipeline(12, 5), sdc, { layout: { route: false } });
    const stagesOn = ({ id }) =>
      db.pinsOn(id).flatMap((pin) => (pin.name === 'CLK' ? db.instances.get(pin.instance).stage : []));
    const leaves = db.nets
      .all()
      .map(stagesOn)
      .filter(({ length }) => length > 0);
    assert.ok(strategy === 'slices' && leaves.length >= 4, `${strategy} ${leaves.length}`);
    assert.ok(
      leaves.every((stages) => new Set(stages).size === 1),
      JSON.stringify(leaves),
    );
  });
});

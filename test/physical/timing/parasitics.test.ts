import assert from 'node:assert/strict';
import { wire } from '../../../server/src/db/wiring';
import { LayoutParasitics } from '../../../server/src/physical/timing/parasitics';
import { clockOf, timeText } from '../../support/timing';

describe('the parasitics of routed wires', () => {
  /** The network of a wire 100 µm long and 0.3 µm wide, with another net's wires so many microns to its side. */
  async function beside(...offsets: number[]) {
    const { db } = await timeText('module m(input clk, a, b); endmodule', clockOf(1).split('\n')[0], {});
    const [own, other] = ['a', 'b'].map((name) => db.nets.all().find((net) => net.name === name)!.id);
    const run = (y: number) => wire(2, 300, { x: 0, y }, { x: 100_000, y });
    db.addWiring(own, { wires: [run(0)], vias: [], patches: [] });
    db.addWiring(other, { wires: offsets.map((offset) => run(1000 * offset)), vias: [], patches: [] });
    return new LayoutParasitics(db).of(own);
  }

  it('has the resistance of its squares', async () => {
    const ohms = 1000 * Math.max(...(await beside()).resistors.map(({ resistance }) => resistance));
    assert.equal(ohms.toFixed(2), ((0.1 * 100) / 0.3).toFixed(2));
  });

  it('couples by the gap to the nearest wire on each side, and to none behind it', async () => {
    const alone = (await beside()).capacitance;
    const added = async (...offsets: number[]) => (await beside(...offsets)).capacitance - alone;
    const near = await added(0.8);
    // Two walls 0.6 µm high and 100 µm long, half a micron apart in oxide.
    assert.equal(near.toFixed(5), ((3.9 * 8.854e-6 * 0.6 * 100) / 0.5).toFixed(5));
    const shares = [await added(1.3), await added(0.8, -0.8), await added(0.8, 1.6), await added(20)];
    assert.deepEqual(
      shares.map((one) => (one / near).toFixed(3)),
      ['0.500', '2.000', '1.000', '0.000'],
    );
  });
});

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { writeLef } from '../../server/src/formats/lef/write';
import { builtInCells, builtInProcess } from '../../server/src/frontend/library/built-in';
import { drawFootprint } from '../../server/src/frontend/library/footprint';
import { sideOfPort } from '../support/database';
import { layOutText, problems } from '../support/host';
import { trials } from '../support/properties';
import { randomDesign, recipes } from './random-design';

const optional = (...values) => fc.constantFrom(undefined, ...values);
const side = fc.constantFrom('left', 'right', 'top', 'bottom');

/** The built-in cells with a bar for each pin, and a least area in square microns on some metals, counted from 1. */
function withLeastArea(area: number, metals: number[], reshape = (pin) => pin) {
  const process = builtInProcess();
  const { technology, fillers } = process;
  const layers = technology.layers.map((layer, k) => ({ ...layer, area: metals.includes(k / 2 + 1) ? area * 1e6 : 0 }));
  const macros = [
    ...builtInCells().map(({ name, pins, sites }) => drawFootprint(process, name, pins, sites)),
    ...fillers,
  ].map((macro) => ({
    ...macro,
    pins: macro.pins.map((pin) => (pin.supply ? pin : { ...pin, shapes: pin.shapes.map(reshape) })),
  }));
  return { 'cells.lef': writeLef({ ...technology, layers }, macros) };
}

/** A pin that one via fills, between two tracks. */
const offGrid = (pin) => ({ ...pin, y0: 3800, y1: 4200 });

async function assertSound(recipe, layout, library = {}) {
  const { analysis, result } = await layOutText(randomDesign(recipe), layout, library);
  assert.ok(result, analysis.diagnostics.all.map(({ message }) => message).join('\n'));
  assert.deepEqual(
    result.faults.map(({ message }) => message),
    [],
  );
  return result;
}

describe('random designs', () => {
  const libraries = fc.constantFrom({}, {}, withLeastArea(0.3, [1, 2, 3]), withLeastArea(0.6, [2], offGrid));

  it('property: they lay out in rows with no fault', async () => {
    const settings = fc.record({
      layers: optional(3, 4),
      aspect: optional(0.2, 1, 5),
      utilisation: optional(0.3, 0.9),
      regularity: optional(false),
      ports: fc.record({ clk: fc.record({ side, at: fc.nat(100) }) }, { requiredKeys: [] }),
    });
    await fc.assert(
      fc.asyncProperty(recipes(60), settings, libraries, async (...all) => void (await assertSound(...all))),
      trials(15),
    );
  });

  it('property: they lay out in channels with no fault', async () => {
    const settings = fc.record({
      style: fc.constant('channels'),
      layers: optional(2, 3),
      aspect: optional(0.02, 1, 50),
      regularity: optional(false),
      ports: fc.record({ a: side, clk: side }, { requiredKeys: [] }),
      channels: fc.record({
        merge: optional(false),
        widthFactor: optional(0.1, 3),
        window: optional(1),
        minDensity: optional(5),
      }),
    });
    await fc.assert(
      fc.asyncProperty(recipes(60), settings, libraries, async (...all) => void (await assertSound(...all))),
      trials(15),
    );
  });

  it('makes up a least area on the metal above the pins, where no other net is', async () => {
    assert.equal((await assertSound({ seed: 1, cells: 20 }, {}, withLeastArea(0.8, [2], offGrid))).attempts, 1);
  });

  it('refuses channels where a short trunk would be under its least area', async () => {
    const { analysis } = await layOutText(
      randomDesign({ seed: 1, cells: 3 }),
      { style: 'channels', layers: 2 },
      withLeastArea(1, [1]),
    );
    assert.ok(problems(analysis).includes('1 layout/unsupported'));
  });

  it('routes many tied and fed-through ports of a few cells at the first attempt', async () => {
    for (const ports of [{ tied: 40, constants: 1 }, { through: 40 }])
      assert.equal((await assertSound({ seed: 1, cells: 3, ...ports }, {})).attempts, 1);
  });

  it('ties a port off beside a fixed one, where the nearest cell is a filler', async () => {
    const ports = { clk: { side: 'bottom', at: 0 } };
    await assertSound({ seed: 723578377, cells: 1, glue: 3, tied: 1 }, { utilisation: 0.3, ports });
  });

  it('keeps a side for the ports that ask for it', async () => {
    const [recipe, settings] = [
      { seed: 1, cells: 64, slices: 8 },
      { layers: 3, route: false, regularity: false },
    ];
    const [{ columns: sites }] = (await assertSound(recipe, settings)).db.rows;
    const { db } = await assertSound({ ...recipe, unused: sites }, { ...settings, ports: { unused: 'bottom' } });
    assert.ok(db.ports.all().every(({ name }) => name.startsWith('unused') === (sideOfPort(db, name) === 'bottom')));
  });
});

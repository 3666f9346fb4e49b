import { Refusal } from '../../base/diagnostics/diagnostic';
import { type Rect, shape } from '../../base/geometry';
import { opposite, type Process, supplyBelow } from '../../db/process';
import { supplyNet } from '../../db/queries';
import { portPart } from '../../db/shapes';
import type { Supply, Via } from '../../db/technology';
import { across, slimmestVias } from '../../db/tracks';
import { wire } from '../../db/wiring';
import type { Pass } from '../pass';

export function strapLayer({ metals, rails }: Process): number {
  return metals[metals.indexOf(rails.power.layer) + 1];
}

function railVia(process: Process, supply: Supply): Via {
  const { pin, layer } = process.rails[supply];
  const via = slimmestVias(process, layer).find(({ top }) => top.layer === strapLayer(process));
  if (via) return via;
  throw new Refusal(
    'lef/incomplete',
    `The LEF files define no via from the ${pin} rail, on ${process.technology.layers[layer].name}, up to the power straps.`,
  );
}

export function strapWidth(process: Process): number {
  const { technology, rails } = process;
  const pad = across(railVia(process, 'power').top, false);
  const least = Math.max(rails.power.width, pad, technology.layers[strapLayer(process)].width);
  return Math.ceil(least / (2 * technology.grid)) * 2 * technology.grid;
}

/** The x of each supply's strap: ground on the left, and power on the right. */
export function strapCentres(process: Process, die: Rect): Record<Supply, number> {
  const width = strapWidth(process);
  return { ground: die.x0 + width / 2, power: die.x1 - width / 2 };
}

/** Two combs: a rail along every row edge, joined by a strap at one side of the die, which ends in the supply's port. */
export const buildPowerGrid: Pass = {
  name: 'power',
  step: 'place',
  needs: ['floorplanned'],
  ensures: ['powered'],
  run(db) {
    const { process } = db;
    const { die, core } = db.floorplan;
    const [layer, width] = [strapLayer(process), strapWidth(process)];
    const edges = new Map<number, Supply>();
    for (const row of db.rows)
      edges.set(row.y, supplyBelow(process, row)).set(row.y + row.site.height, opposite(supplyBelow(process, row)));
    for (const supply of ['power', 'ground'] as const) {
      const rail = process.rails[supply];
      const net = supplyNet(db, supply) ?? db.addNet({ name: rail.pin, supply });
      const [x, via] = [strapCentres(process, die)[supply], railVia(process, supply)];
      const [x0, x1] = supply === 'ground' ? [die.x0, core.x1] : [core.x0, die.x1];
      const levels = [...edges.keys()].filter((y) => edges.get(y) === supply);
      const rails = levels.map((y) => wire(rail.layer, rail.width, { x: x0, y }, { x: x1, y }));
      const strap = wire(layer, width, { x, y: die.y0 }, { x, y: die.y1 });
      const vias = levels.map((y) => ({ via, x, y }));
      db.addWiring(net.id, { wires: [...rails, strap], vias, patches: [] }, { special: true });
      const parts = [portPart(shape(layer, x - width / 2, die.y1 - width, x + width / 2, die.y1), core, db.technology)];
      db.addPort({ name: net.name, net: net.id, direction: 'inout', special: true, parts });
    }
  },
};

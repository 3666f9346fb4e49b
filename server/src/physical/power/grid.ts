import { Refusal } from '../../base/diagnostics/diagnostic';
import { type Rect, shape } from '../../base/geometry';
import { isUpsideDown } from '../../base/isometry';
import type { Database } from '../../db/database';
import type { Net, PortPart } from '../../db/objects';
import { type Process, type Rail, supplyBelow, supplyName } from '../../db/process';
import { supplyNet } from '../../db/queries';
import { portPart, rowBox } from '../../db/shapes';
import type { Supply, Via } from '../../db/technology';
import { across, slimmestVias } from '../../db/tracks';
import { wire } from '../../db/wiring';
import type { Pass } from '../pass';

export function strapLayer({ metals, rails }: Process): number {
  return metals[metals.indexOf(rails.power.layer) + 1];
}

function railVia(process: Process, { pin, layer }: Rail): Via {
  const via = slimmestVias(process, layer).find(({ top }) => top.layer === strapLayer(process));
  if (via) return via;
  throw new Refusal(
    'lef/incomplete',
    `The LEF files define no via from the ${pin} rail, on ${process.technology.layers[layer].name}, up to the power straps.`,
  );
}

export function strapWidth(process: Process): number {
  const { technology, rails } = process;
  const pad = across(railVia(process, rails.power).top, false);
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
    for (const supply of ['power', 'ground'] as const) {
      const net = firstSupply(db, supply);
      const x = strapCentres(process, die)[supply];
      const [x0, x1] = supply === 'ground' ? [die.x0, core.x1] : [core.x0, die.x1];
      const levels = [...new Map(railLevels(db, supply).map((rail) => [`${rail.layer} ${rail.y}`, rail])).values()];
      const rails = levels.map(({ layer: on, width: wide, y }) => wire(on, wide, { x: x0, y }, { x: x1, y }));
      const strap = wire(layer, width, { x, y: die.y0 }, { x, y: die.y1 });
      const vias = levels.map((rail) => ({ via: railVia(process, rail), x, y: rail.y }));
      db.addWiring(net.id, { wires: [...rails, strap], vias, patches: [] }, { special: true });
      const parts = [portPart(shape(layer, x - width / 2, die.y1 - width, x + width / 2, die.y1), core, db.technology)];
      setSupplyPort(db, net, parts);
    }
  },
};

/** The design's first net of a supply, which is added if it has none. */
export function firstSupply(db: Database, supply: Supply): Net {
  return supplyNet(db, supply) ?? db.addNet({ name: supplyName(db.process, supply), supply });
}

/** The netlist's own port carries a supply, if it has one. */
export function setSupplyPort(db: Database, net: Net, parts: PortPart[]): void {
  const own = db.portsOn(net.id).find(({ special }) => special);
  if (own) db.updatePort(own.id, { parts });
  else db.addPort({ name: net.name, net: net.id, direction: 'inout', special: true, parts });
}

/** Each row's rails of a supply, with the y of their centres. Neighbouring rows share the one between them. */
export function railLevels(db: Database, supply: Supply): (Rail & { y: number; x0: number; x1: number })[] {
  const { process } = db;
  return db.rows.all().flatMap((row) => {
    const { y, site, orientation } = row;
    const { x0, x1 } = rowBox(row);
    const edge = { ...process.rails[supply], y: supplyBelow(process, row) === supply ? y : y + site.height };
    const inner = process.innerRails?.filter((rail) => rail.supply === supply) ?? [];
    const centres = inner.map((rail) => ({
      ...rail,
      y: Math.round(y + (isUpsideDown(orientation) ? site.height - rail.y : rail.y)),
    }));
    return [edge, ...centres].map((rail) => ({ ...rail, x0, x1 }));
  });
}

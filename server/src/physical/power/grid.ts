import { Refusal } from '../../base/diagnostics/diagnostic';
import { type Rect, shape } from '../../base/geometry';
import { type Layout, noWiring, type PlacedPort, type Row, wire } from '../../db/layout';
import { opposite, type Process } from '../../db/process';
import type { Supply, Via } from '../../db/technology';
import { across, slimmestVias, trackLayers, trackPitches } from '../../db/tracks';
import { HIGH, LOW } from '../../frontend/netlist';

/** The room between the core and the die's edge: the outermost track, a strap beyond it, and the ports' length. */
export function margins(process: Process, layerCount: number): { x: number; y: number } {
  const pitch = trackPitches(process);
  const layers = trackLayers(process, layerCount);
  const longestPort = Math.max(...layers.map(({ rules }) => Math.max(rules.area / rules.width, 2 * rules.width)));
  const strap = strapWidth(process);
  const { spacing } = process.technology.layers[strapLayer(process)];
  const beyond = Math.max(strap + 2 * spacing + pitch.x / 2, longestPort);
  return { x: Math.ceil(beyond / pitch.x + 0.5) * pitch.x, y: Math.ceil(longestPort / pitch.y + 0.5) * pitch.y };
}

function strapLayer({ metals, rails }: Process): number {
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

function strapWidth(process: Process): number {
  const { technology, rails } = process;
  const pad = across(railVia(process, 'power').top, false);
  const least = Math.max(rails.power.width, pad, technology.layers[strapLayer(process)].width);
  return Math.ceil(least / (2 * technology.grid)) * 2 * technology.grid;
}

/** The supply along the lower edge of a row. */
function supplyBelow(process: Process, { upsideDown }: Row): Supply {
  return upsideDown ? opposite(process.bottomSupply) : process.bottomSupply;
}

/** Two combs: a rail along every row edge, joined by a ground strap on the left and a power strap on the right. */
export function powerGrid(
  process: Process,
  die: Rect,
  core: Rect,
  rows: Row[],
): { supplies: Layout['supplies']; ports: PlacedPort[] } {
  const { rails, site } = process;
  const supplies = { power: noWiring(), ground: noWiring() };
  const layer = strapLayer(process);
  const width = strapWidth(process);
  const strapAt = { ground: die.x0 + width / 2, power: die.x1 - width / 2 };
  const vias = { power: railVia(process, 'power'), ground: railVia(process, 'ground') };
  const edges = rows.flatMap((row): [number, Supply][] => [
    [row.y, supplyBelow(process, row)],
    [row.y + site.height, opposite(supplyBelow(process, row))],
  ]);
  for (const [y, supply] of new Map(edges)) {
    const rail = rails[supply];
    const [x0, x1] = supply === 'ground' ? [die.x0, core.x1] : [core.x0, die.x1];
    supplies[supply].wires.push(wire(rail.layer, rail.width, { x: x0, y }, { x: x1, y }));
    supplies[supply].vias.push({ via: vias[supply], x: strapAt[supply], y });
  }
  const ports = (['power', 'ground'] as const).map((supply): PlacedPort => {
    const x = strapAt[supply];
    supplies[supply].wires.push(wire(layer, width, { x, y: die.y0 }, { x, y: die.y1 }));
    const pin = shape(layer, x - width / 2, die.y1 - width, x + width / 2, die.y1);
    return {
      name: rails[supply].pin,
      port: -1,
      net: supply === 'power' ? HIGH : LOW,
      direction: 'inout',
      side: 'top',
      shape: pin,
      fixed: true,
    };
  });
  return { supplies, ports };
}

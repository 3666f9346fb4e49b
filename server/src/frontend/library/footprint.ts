import { shape } from '../../base/geometry';
import { opposite, type Process } from '../../db/process';
import { type Macro, type MacroPin, snap, viasAbove } from '../../db/technology';
import { trackPitches } from '../../db/tracks';

type Outline = Pick<MacroPin, 'name' | 'direction' | 'threeState'>;

/**
 * Draws a cell abstract in any technology: rails along the edges, and on the lowest metal a bar under a vertical
 * track for each pin. Columns that hold no pin are obstructed, as the cell's inner wiring would be.
 */
export function drawFootprint(process: Omit<Process, 'fillers'>, name: string, pins: Outline[], sites: number): Macro {
  const { technology, metals, site, rails, bottomSupply } = process;
  const layer = technology.layers[metals[0]];
  const pitches = trackPitches(process);
  const pad = viasAbove(technology, metals[0]).at(0)?.bottom;
  const half = Math.max(layer.width >> 1, pad?.x1 ?? 0);
  const step = Math.ceil((2 * half + layer.spacing) / pitches.x);
  const width = Math.max(sites, Math.ceil((pins.length * step * pitches.x) / site.width)) * site.width;
  const columns = Math.floor(width / pitches.x / step);
  const margin = Math.max(rails.power.width, rails.ground.width) / 2 + layer.spacing;
  const bar = (column: number, inset: number): MacroPin['shapes'] => {
    const x = column * step * pitches.x + snap(technology, pitches.x / 2);
    const low = Math.ceil(Math.max(margin, inset * site.height) / technology.grid) * technology.grid;
    return [shape(metals[0], x - half, low, x + half, site.height - low)];
  };

  // Inputs from the left, outputs on the right, spread evenly.
  const ordered = pins.toSorted((a, b) => Number(a.direction === 'output') - Number(b.direction === 'output'));
  const places = new Map(ordered.map((pin, k) => [pin, k]));
  const columnOf = (pin: Outline): number =>
    Math.round((places.get(pin)! * (columns - 1)) / Math.max(1, pins.length - 1));
  const taken = new Set(pins.map(columnOf));
  const supplies = [bottomSupply, opposite(bottomSupply)].map((supply, atTop): MacroPin => {
    const rail = rails[supply];
    const y = atTop * site.height;
    const shapes = [shape(rail.layer, 0, y - rail.width / 2, width, y + rail.width / 2)];
    return { name: rail.pin, direction: 'inout', threeState: false, supply, shapes };
  });
  return {
    name,
    kind: pins.length > 0 ? 'CORE' : 'CORE SPACER',
    site: site.name,
    width,
    height: site.height,
    pins: [
      ...pins.map((pin) => {
        const { name: pinName, direction, threeState } = pin;
        return {
          name: pinName,
          direction,
          threeState,
          shapes: bar(columnOf(pin), direction === 'output' ? 0.1 : 0.22),
        };
      }),
      ...supplies,
    ],
    obstructions: Array.from({ length: pins.length > 0 ? columns : 0 }, (_, column) =>
      taken.has(column) ? [] : bar(column, 0.1),
    ).flat(),
  };
}

import { getOrMake, indices } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { bounds, moved, type Point, type Shape, shape, unionArea } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Straps } from '../../db/kit';
import { lowestLayer, type ViaDefinition } from '../../db/technology';
import { slimmestVias } from '../../db/tracks';
import type { Wiring } from '../../db/wiring';

/** Two cuts survive one that fails. More carry more current, and take more tracks of the metals between. */
const CUTS = 2;

/** The vias from a rail or a macro's pin up to a strap, each defined in the design once. */
export class ViaStacks {
  private readonly known = new Map<string, ViaDefinition>();

  constructor(
    private readonly db: Database,
    private readonly straps: Straps,
  ) {}

  /** Each metal between has its least area. `room` is the width of what the stack stands on. */
  between(bottom: number, top: number, at: Point, room: number): Wiring {
    const { metals, technology } = this.db.process;
    const vias = metals
      .filter((layer) => layer >= bottom && layer < top)
      .map((layer) => this.above(layer, layer === bottom && room < this.straps.width));
    const patches = vias.slice(1).flatMap((via, k) => {
      const layer = lowestLayer(via)!;
      const pads = [...vias[k].shapes, ...via.shapes].filter((s) => s.layer === layer);
      const { area: least, horizontal } = technology.layers[layer];
      if (unionArea(pads) >= least) return [];
      const { x0, y0, x1, y1 } = bounds(pads);
      const half = Math.ceil(least / (horizontal ? y1 - y0 : x1 - x0) / 2 / technology.grid) * technology.grid;
      return [moved(horizontal ? shape(layer, -half, y0, half, y1) : shape(layer, x0, -half, x1, half), at.x, at.y)];
    });
    return { wires: [], vias: vias.map((via) => ({ via, ...at })), patches };
  }

  /** The router's via with its cuts side by side, along the rail, unless it stands on something narrow. */
  private above(layer: number, isNarrow: boolean): ViaDefinition {
    const { db } = this;
    const { technology, metals } = db.process;
    return getOrMake(this.known, `${layer} ${isNarrow}`, () => {
      const single = slimmestVias(db.process, layer).find(({ top }) => top.layer === metals[metals.indexOf(layer) + 1]);
      if (!single)
        throw new Refusal(
          'lef/incomplete',
          `The LEF files define no via from ${technology.layers[layer].name} up to the power straps.`,
        );
      if (isNarrow) return single;
      const { name, bottom, cuts, top } = single;
      const { x0, x1 } = bounds(cuts);
      const step =
        2 * technology.grid * Math.ceil((x1 - x0 + technology.layers[cuts[0].layer].spacing) / 2 / technology.grid);
      // A pad that stood out from its strap would be a thin wing, and crowd the next strap.
      const isCramped = top.layer === this.straps.layer && top.x1 - top.x0 + (CUTS - 1) * step > this.straps.width;
      const count = isCramped ? 1 : CUTS;
      const reach = ((count - 1) * step) / 2;
      const widened = (pad: Shape): Shape => ({ ...pad, x0: pad.x0 - reach, x1: pad.x1 + reach });
      const row = indices(count).flatMap((k) => cuts.map((cut) => moved(cut, k * step - reach, 0)));
      return db.add('viaDefinitions', {
        via: { name: `${name}_power`, shapes: [widened(bottom), ...row, widened(top)] },
      }).via;
    });
  }
}

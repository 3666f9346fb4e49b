/** Antenna ratios, as the appendix on process antennas of the LEF/DEF 5.8 Language Reference defines them. */
import { getOrMake } from '../../base/collections';
import { bounds, type Rect, type Shape } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { KitRules } from '../../db/kit';
import type { Pin } from '../../db/objects';
import type { AntennaRatio } from '../../db/rules';
import { isPlaced, pinShapes } from '../../db/shapes';
import type { MacroPin } from '../../db/technology';
import { type End, type Exposure, exposures, roughMeasures, sideFactor } from './exposure';
import { type PinAreas, pinAreasOf } from './pin-areas';
import { throughStacks } from './stacked-vias';

/** A piece of a net that holds too much charge for its gates while `layer` is etched. */
export interface Antenna {
  layer: number;
  gates: Pin[];
  /** What layout drew of it, on that layer and below. */
  shapes: Shape[];
  box: Rect;
  ratio: number;
  limit: number;
}

const RATIOS: AntennaRatio[] = ['AREA', 'SIDEAREA', 'CUMAREA', 'CUMSIDEAREA'];

type PinEnd = End & { pin: Pin };

export class AntennaGauge {
  /** Whether the technology limits any ratio. */
  readonly hasRules: boolean;
  private readonly known = new Map<MacroPin, PinAreas[]>();
  private readonly sideFactors: number[];
  /** By layer: the limits of `RATIOS` on a piece with no diffusion. */
  private readonly bareLimits: number[][];
  private readonly share: number;
  private readonly countsThroughStacks: boolean;

  constructor(
    private readonly db: Database,
    kit?: KitRules,
  ) {
    const { technology } = db;
    this.share = kit?.antennaShare ?? 1;
    this.countsThroughStacks = kit?.antennasThroughStacks ?? false;
    this.sideFactors = technology.layers.map((_, layer) => sideFactor(technology, layer));
    this.bareLimits = technology.layers.map((_, layer) =>
      RATIOS.map((ratio) => Math.min(this.limit(layer, ratio, 0), this.limit(layer, ratio, Number.MIN_VALUE))),
    );
    this.hasRules = this.bareLimits.flat().some(Number.isFinite);
  }

  /** `drawn` is the net's metal and cuts, those of its ports too. */
  antennasOf(net: number, drawn: Shape[]): Antenna[] {
    if (!this.hasRules || this.db.nets.get(net).supply) return [];
    const ends = this.endsOf(net);
    const top = this.highestInDoubt(ends, drawn);
    if (top < 0) return [];
    const real = this.find(ends, drawn, top, roughMeasures).length > 0 ? this.find(ends, drawn, top) : [];
    return real.length === 0 && this.countsThroughStacks ? this.findThroughStacks(ends, drawn, top) : real;
  }

  endsOf(net: number): PinEnd[] {
    const { db } = this;
    return db.pinsOn(net).flatMap((pin): PinEnd[] => {
      const cell = db.instances.get(pin.instance);
      const own = cell.macro.pins.find(({ name }) => name === pin.name);
      if (!own || !isPlaced(cell)) return [];
      const areas = getOrMake(this.known, own, () => pinAreasOf(own, db.technology.layers));
      return [{ pin, shapes: pinShapes(db, pin), areas }];
    });
  }

  private limit(layer: number, ratio: AntennaRatio, diffusion: number): number {
    return this.share * (this.db.technology.layers[layer].rules?.antennaLimit(ratio, diffusion) ?? Infinity);
  }

  /** The highest layer that would fail with all the metal on the smallest gate and no diffusion. For most nets it is -1. */
  private highestInDoubt(ends: End[], drawn: Shape[]): number {
    const scale = 1 / this.db.technology.unitsPerMicron ** 2;
    const totals = this.sideFactors.map(() => ({ area: 0, side: 0 }));
    const count = ({ layer, x0, y0, x1, y1 }: Shape): void => {
      totals[layer].area += (x1 - x0) * (y1 - y0) * scale;
      totals[layer].side += 2 * (x1 - x0 + y1 - y0) * this.sideFactors[layer];
    };
    drawn.forEach(count);
    let gate = Infinity;
    const running = { area: 0, side: 0 };
    for (const { shapes, areas } of ends) {
      shapes.forEach(count);
      areas.forEach((own, layer) => {
        if (own.gate > 0) gate = Math.min(gate, own.gate);
        totals[layer].area += own.area;
        totals[layer].side += own.side;
        running.area = Math.max(running.area, own.areaRatio);
        running.side = Math.max(running.side, own.sideRatio);
      });
    }
    const isSafe = totals.map(({ area, side }, layer) => {
      const limits = this.bareLimits[layer];
      running.area += area / gate;
      running.side += side / gate;
      return (
        area / gate <= limits[0] && side / gate <= limits[1] && running.area <= limits[2] && running.side <= limits[3]
      );
    });
    return isSafe.lastIndexOf(false);
  }

  /** Each is told of the piece that really holds the gates, since that is where a jumper or a diode helps. */
  private findThroughStacks(ends: PinEnd[], drawn: Shape[], top: number): Antenna[] {
    const { technology } = this.db;
    const antennas: Antenna[] = [];
    for (const piece of exposures(technology, ends, drawn, roughMeasures)) {
      const { layer } = piece;
      if (layer > top) break;
      const isBare =
        piece.gate > 0 &&
        piece.diffusion === 0 &&
        piece.added.length > 0 &&
        technology.layers[layer].kind === 'routing';
      const seen = isBare ? throughStacks(technology, ends, drawn, piece.ends[0], layer) : undefined;
      const [ratio, limit] = seen ? [seen.side / seen.gate, this.limit(layer, 'SIDEAREA', seen.diffusion)] : [0, 0];
      if (ratio > limit) antennas.push(antennaOf(piece, ends, drawn, ratio, limit));
    }
    return antennas;
  }

  private find(ends: PinEnd[], drawn: Shape[], top: number, measures?: typeof roughMeasures): Antenna[] {
    const antennas: Antenna[] = [];
    for (const piece of exposures(this.db.technology, ends, drawn, measures)) {
      const { layer, gate, area, side, areaRatio, sideRatio, diffusion } = piece;
      if (layer > top) break;
      const ratios = [area / gate, side / gate, areaRatio, sideRatio];
      // What a cell or a macro has on its own is its maker's to check.
      if (gate === 0 || piece.added.length === 0 || ratios.every((ratio, k) => ratio <= this.bareLimits[layer][k]))
        continue;
      const limits = RATIOS.map((ratio) => this.limit(layer, ratio, diffusion));
      const broken = ratios.findIndex((ratio, k) => ratio > limits[k]);
      if (broken >= 0) antennas.push(antennaOf(piece, ends, drawn, ratios[broken], limits[broken]));
    }
    return antennas;
  }
}

function antennaOf(piece: Exposure, ends: PinEnd[], drawn: Shape[], ratio: number, limit: number): Antenna {
  const { layer } = piece;
  return {
    layer,
    gates: piece.ends.flatMap((k) => (ends[k].areas[layer].gate > 0 ? ends[k].pin : [])),
    shapes: drawn.filter((s, k) => s.layer <= layer && piece.holds(k)),
    box: bounds(piece.added),
    ratio,
    limit,
  };
}

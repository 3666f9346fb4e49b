/** Antenna ratios, as the appendix on process antennas of the LEF/DEF 5.8 Language Reference defines them. */
import { DisjointSets, getOrMake, groupBy, sum } from '../../base/collections';
import { area as areaOf, bounds, overlap, type Rect, type Shape, touches } from '../../base/geometry';
import { measuresOf, regionOf } from '../../base/region';
import type { Database } from '../../db/database';
import type { KitRules } from '../../db/kit';
import type { Pin } from '../../db/objects';
import type { AntennaRatio } from '../../db/rules';
import { isPlaced, pinShapes } from '../../db/shapes';
import type { MacroPin } from '../../db/technology';
import { type PinAreas, pinAreasOf } from './pin-areas';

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

interface End {
  pin: Pin;
  macroPin: MacroPin;
  areas: PinAreas[];
}

/** The area and side area of metal, or their ratios to a gate. */
interface Exposure {
  area: number;
  side: number;
}

export class AntennaGauge {
  /** Whether the technology limits any ratio. */
  readonly hasRules: boolean;
  private readonly known = new Map<MacroPin, PinAreas[]>();
  /** By layer: what turns a perimeter into side area, and the limits of `RATIOS` on a piece with no diffusion. */
  private readonly heights: number[];
  private readonly bareLimits: number[][];
  private readonly scale: number;
  private readonly share: number;

  constructor(
    private readonly db: Database,
    kit?: KitRules,
  ) {
    this.share = kit?.antennaShare ?? 1;
    const { layers, unitsPerMicron } = db.technology;
    this.scale = 1 / unitsPerMicron ** 2;
    this.heights = layers.map(({ rules }) => (rules?.figure('THICKNESS') ?? 0) / unitsPerMicron);
    this.bareLimits = layers.map((_, layer) =>
      RATIOS.map((ratio) => Math.min(this.limit(layer, ratio, 0), this.limit(layer, ratio, 1e-9))),
    );
    this.hasRules = this.bareLimits.flat().some(Number.isFinite);
  }

  /** `drawn` is the net's metal and cuts, those of its ports too. */
  antennasOf(net: number, drawn: Shape[]): Antenna[] {
    const { db } = this;
    if (!this.hasRules || db.nets.get(net).supply) return [];
    const ends = db.pinsOn(net).flatMap((pin): End[] => {
      const cell = db.instances.get(pin.instance);
      const macroPin = cell.macro.pins.find(({ name }) => name === pin.name);
      if (!macroPin || !isPlaced(cell)) return [];
      return [
        { pin, macroPin, areas: getOrMake(this.known, macroPin, () => pinAreasOf(macroPin, db.technology.layers)) },
      ];
    });
    const top = this.highestInDoubt(ends, drawn);
    if (top < 0 || this.measure(ends, drawn, top, roughMeasures).length === 0) return [];
    return this.measure(ends, drawn, top, (boxes) => measuresOf(regionOf(boxes)));
  }

  private limit(layer: number, ratio: AntennaRatio, diffusion: number): number {
    return this.share * (this.db.technology.layers[layer].rules?.antennaLimit(ratio, diffusion) ?? Infinity);
  }

  /** The highest layer that would fail with all the metal on the smallest gate and no diffusion. For most nets it is -1. */
  private highestInDoubt(ends: End[], drawn: Shape[]): number {
    const totals = this.heights.map((): Exposure => ({ area: 0, side: 0 }));
    const count = ({ layer, x0, y0, x1, y1 }: Shape): void => {
      totals[layer].area += (x1 - x0) * (y1 - y0) * this.scale;
      totals[layer].side += 2 * (x1 - x0 + y1 - y0) * this.heights[layer];
    };
    drawn.forEach(count);
    let gate = Infinity;
    const running = { area: 0, side: 0 };
    for (const { macroPin, areas } of ends) {
      macroPin.shapes.forEach(count);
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

  /** Makes the net layer by layer up to `top`, as the factory will. */
  private measure(ends: End[], drawn: Shape[], top: number, measures: typeof roughMeasures): Antenna[] {
    const { layers } = this.db.technology;
    // The first members of the sets are the pins, each with all its shapes, and the rest the drawn shapes.
    const sets = new DisjointSets(ends.length + drawn.length);
    const parts = [
      ...ends.flatMap(({ pin }, member) => pinShapes(this.db, pin).map((shape) => ({ shape, member }))),
      ...drawn.map((shape, k) => ({ shape, member: ends.length + k })),
    ];
    const onLayers = groupBy(parts, ({ shape }) => shape.layer);
    const totals = { routing: ends.map(() => ({ area: 0, side: 0 })), cut: ends.map(() => ({ area: 0, side: 0 })) };
    const antennas: Antenna[] = [];
    let below: typeof parts = [];
    layers.forEach(({ kind }, layer) => {
      if (kind === 'other' || layer > top) return;
      const own = onLayers.get(layer) ?? [];
      const both = [...below, ...own].sort((a, b) => a.shape.x0 - b.shape.x0);
      both.forEach((a, i) => {
        for (let j = i + 1; j < both.length && both[j].shape.x0 <= a.shape.x1; j++) {
          const meet = a.shape.layer === both[j].shape.layer ? touches : overlap;
          if (meet(a.shape, both[j].shape)) sets.union(a.member, both[j].member);
        }
      });
      below = own;

      const metal = groupBy(own, ({ member }) => sets.find(member));
      for (const [root, members] of groupBy(ends.keys(), (k) => sets.find(k))) {
        const total = (key: keyof PinAreas): number => sum(members, (k) => ends[k].areas[layer][key]);
        const gates = members.filter((k) => ends[k].areas[layer].gate > 0);
        if (gates.length === 0) continue;
        const piece = metal.get(root) ?? [];
        const { area, perimeter } = measures(piece.map(({ shape }) => shape));
        const partial = [area * this.scale + total('area'), perimeter * this.heights[layer] + total('side')].map(
          (one) => one / total('gate'),
        );
        const cumulative = [0, 0];
        for (const k of gates) {
          const [so, inside] = [totals[kind][k], ends[k].areas[layer]];
          so.area = Math.max(so.area, inside.areaRatio) + partial[0];
          so.side = Math.max(so.side, inside.sideRatio) + partial[1];
          cumulative[0] = Math.max(cumulative[0], so.area);
          cumulative[1] = Math.max(cumulative[1], so.side);
        }
        // What a cell or a macro has on its own is its maker's to check.
        if (piece.every(({ member }) => member < ends.length)) continue;
        const ratios = [...partial, ...cumulative];
        if (ratios.every((ratio, k) => ratio <= this.bareLimits[layer][k])) continue;
        const limits = RATIOS.map((ratio) => this.limit(layer, ratio, total('diffusion')));
        const broken = ratios.findIndex((ratio, k) => ratio > limits[k]);
        if (broken < 0) continue;
        antennas.push({
          layer,
          gates: gates.map((k) => ends[k].pin),
          shapes: drawn.filter((s, k) => s.layer <= layer && sets.find(ends.length + k) === root),
          box: bounds(piece.map(({ shape }) => shape)),
          ratio: ratios[broken],
          limit: limits[broken],
        });
      }
    });
    return antennas;
  }
}

/** Never less than the true ones, since what overlaps counts twice. */
function roughMeasures(boxes: Rect[]): { area: number; perimeter: number } {
  return { area: sum(boxes, areaOf), perimeter: sum(boxes, ({ x0, y0, x1, y1 }) => 2 * (x1 - x0 + y1 - y0)) };
}

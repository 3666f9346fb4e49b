import { indices } from '../../base/collections';
import {
  between,
  closerThan,
  covered,
  grown,
  moved,
  pinched,
  type Point,
  type Rect,
  rect,
  type Shape,
  touches,
} from '../../base/geometry';
import type { Process } from '../../db/process';
import { cellBox, inCell, type PlacedCell } from '../../db/shapes';
import { pinCover, type Via } from '../../db/technology';
import { isTrack, slimmestVias, type TrackLayer } from '../../db/tracks';
import { type Wire, wire, wireShape } from '../../db/wiring';
import type { Grid } from './grid';

/** One way from a pin up to the grid: a via, and stubs to the node if the via lies off it. All relative to the node. */
export interface Landing {
  via: Via;
  offset: Point;
  stubs: Wire[];
  /** All that it draws above the pin. */
  shapes: Shape[];
  claims: number[];
  /** In tracks of wire, beyond the via itself. */
  cost: number;
}

/** With this many landings on the grid itself, a pin needs none beside it. */
const PLENTY = 2;
/** How far a via may lie from its node, in pitches: as a rule, and where a stub must first lead clear of other pins. */
const NEAR = 0.75;
const FAR = 2.4;

/** Works out, from a cell's own shapes, where a via can land on one of its pins. */
export class LandingFinder {
  constructor(
    private readonly grid: Grid,
    private readonly process: Process,
  ) {}

  /** The best landing for each node near the pin, or with `far` also for those a few tracks off. */
  find(cell: PlacedCell, name: string, far = false): Map<number, Landing> {
    const { macro } = cell;
    const pin = macro.pins.find((other) => other.name === name);
    const own = (pin?.shapes ?? []).map((s) => inCell(s, cell));
    const foreign = [
      ...macro.pins.flatMap((other) => (other === pin ? [] : pinCover(other))),
      ...macro.obstructions,
    ].map((s) => inCell(s, cell));
    const site: Surroundings = {
      box: cellBox(cell),
      own,
      foreign,
      isRail: pin?.supply !== undefined,
      reach: far ? FAR : NEAR,
    };
    const found = new Map<number, Landing>();
    for (const offGrid of [false, true]) {
      if (found.size >= PLENTY && !far) break;
      this.grid.tracks.layers.slice(0, 2).forEach((layer, level) => {
        const vias = slimmestVias(this.process, this.process.metals[level]).filter(
          ({ top }) => top.layer === layer.index,
        );
        for (const target of own.filter((s) => s.layer === this.process.metals[level])) {
          for (const node of this.nodesNear(target, level, site.reach)) {
            const best = found.get(node);
            if (best?.cost === 0) continue;
            const landing = this.land(node, layer, vias, target, site, offGrid, best?.cost ?? Infinity);
            if (landing && !(offGrid && !far && this.repeats(node, landing, found))) found.set(node, landing);
          }
        }
      });
    }
    return found;
  }

  /** A via beside the grid that all but lies on one that is on it offers nothing new. */
  private repeats(node: number, { via, offset }: Landing, found: Map<number, Landing>): boolean {
    const { grid } = this;
    const { x, y } = grid.point(node);
    const pad = moved(via.top, x + offset.x, y + offset.y);
    return [...found].some(([other, landing]) => {
      const at = grid.point(other);
      return (
        landing.stubs.length === 0 &&
        landing.via.top.layer === pad.layer &&
        touches(pad, moved(landing.via.top, at.x, at.y))
      );
    });
  }

  private nodesNear(target: Rect, level: number, reach: number): number[] {
    const { grid } = this;
    const { origin, pitch, layers } = grid.tracks;
    const lines = (low: number, high: number, axis: 'x' | 'y', count: number): number[] => {
      const first = Math.max(0, Math.ceil((low - origin[axis]) / pitch[axis] - reach));
      const last = Math.min(count - 1, Math.floor((high - origin[axis]) / pitch[axis] + reach));
      const isAcross = layers[level].rules.horizontal === (axis === 'y');
      return indices(Math.max(0, last - first + 1))
        .map((k) => first + k)
        .filter((line) => !isAcross || isTrack(layers[level], line));
    };
    const columns = lines(target.x0, target.x1, 'x', grid.columns);
    return lines(target.y0, target.y1, 'y', grid.rows).flatMap((row) =>
      columns.map((column) => grid.node(level, column, row)),
    );
  }

  /** The cheapest legal via on `target` that serves the node, if one costs less than `limit`. */
  private land(
    node: number,
    layer: TrackLayer,
    vias: Via[],
    target: Rect,
    site: Surroundings,
    offGrid: boolean,
    limit: number,
  ): Landing | undefined {
    const { grid } = this;
    const { pitch } = grid.tracks;
    const step = grid.technology.grid;
    const at = grid.point(node);
    let best: Landing | undefined;
    for (const via of vias) {
      // The nearest place where the pad, or else the cut, is within the pin; across a pin too thin for it, the middle.
      const nearest = (part: Rect): Point => {
        const fit = (value: number, low: number, high: number): number =>
          Math.round((low > high ? (low + high) / 2 : Math.max(low, Math.min(high, value))) / step) * step;
        return {
          x: fit(at.x, target.x0 - part.x0, target.x1 - part.x1),
          y: fit(at.y, target.y0 - part.y0, target.y1 - part.y1),
        };
      };
      for (const spot of offGrid ? [nearest(via.bottom), nearest(via.cuts[0])] : [at]) {
        const offset = { x: spot.x - at.x, y: spot.y - at.y };
        if (Math.abs(offset.x) > site.reach * pitch.x || Math.abs(offset.y) > site.reach * pitch.y) continue;
        if (!offGrid && !touches(moved(via.cuts[0], at.x, at.y), target)) continue;
        const bend = layer.rules.horizontal ? { x: spot.x, y: at.y } : { x: at.x, y: spot.y };
        const stubs = [
          wire(layer.index, layer.rules.width, spot, bend),
          wire(layer.index, layer.rules.width, bend, at),
        ].filter(({ x0, y0, x1, y1 }) => x0 < x1 || y0 < y1);
        const [bottom, ...upper] = [
          ...[via.bottom, ...via.cuts, via.top].map((s) => moved(s, spot.x, spot.y)),
          ...stubs.map((stub) => wireShape(stub, false)),
        ];
        const inside = covered(
          bottom,
          site.own.filter((s) => s.layer === bottom.layer),
        );
        if (
          !(inside || this.mayOverhang(bottom, upper[0], site)) ||
          !upper.every((s) => this.isClear(s, site, offGrid))
        )
          continue;
        const claims = [...new Set([node, ...(inside ? upper : [bottom, ...upper]).flatMap((s) => grid.claims(s))])];
        const cost =
          Math.abs(offset.x) / pitch.x +
          Math.abs(offset.y) / pitch.x +
          (offGrid ? claims.length / 4 : 0) +
          (inside ? 0 : 0.3);
        if (cost >= (best?.cost ?? limit)) continue;
        const relative = stubs.map((stub) => ({ ...stub, ...moved(stub, -at.x, -at.y) }));
        best = {
          via,
          offset,
          stubs: relative,
          shapes: upper.map((s) => moved(s, -at.x, -at.y)),
          claims: claims.map((resource) => resource - node),
          cost,
        };
        if (cost === 0) return best;
      }
    }
    return best;
  }

  /** A pad may stand out from its pin if the cut is on it, and the pad nears nothing and leaves no notch with the pin. */
  private mayOverhang(pad: Shape, cut: Rect, site: Surroundings): boolean {
    const { spacing, width } = this.grid.technology.layers[pad.layer];
    const own = site.own.filter((s) => s.layer === pad.layer);
    const notched = (s: Shape): boolean =>
      touches(s, pad)
        ? pinched(s, pad, width, () => own)
        : closerThan(s, pad, spacing) && !covered(between(s, pad), [...own, pad]);
    return covered(cut, own) && !own.some(notched) && this.isClear(pad, { ...site, own: [] }, true);
  }

  /** `contained` also keeps half a spacing from the cell's sides, as the neighbour's shapes are expected to. */
  private isClear(s: Shape, { box, own, foreign, isRail }: Surroundings, contained: boolean): boolean {
    const { spacing, kind } = this.grid.technology.layers[s.layer];
    const near = (other: Shape): boolean => other.layer === s.layer && closerThan(other, s, Math.max(1, spacing));
    if (foreign.some(near) || own.some(near)) return false;
    const room = isRail ? rect(box.x0, -Infinity, box.x1, Infinity) : box;
    return !contained || kind === 'cut' || covered(grown(s, spacing / 2), [room]);
  }
}

interface Surroundings {
  box: Rect;
  own: Shape[];
  foreign: Shape[];
  isRail: boolean;
  reach: number;
}

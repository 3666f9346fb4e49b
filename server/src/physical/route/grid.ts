import { clamp } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { closerThan, moved, type Point, type Rect, type Shape, shape, unionArea } from '../../base/geometry';
import { LIMITS } from '../../base/limits';
import type { Technology } from '../../db/technology';
import { across, along, isTrack, type TrackLayer, type Tracks } from '../../db/tracks';
import { clearanceOf, crowdedSpacing, endClearance } from './clearance';
import { DOWN, EAST, Graph, NORTH, SOUTH, UP, WEST } from './graph';

/** What wire against its layer's direction costs. Less saves vias, and blocks more tracks. */
const WRONG_WAY = 2.2;
/** The layer that pins are reached from is dearer, so that long wires leave it free. */
const PIN_LAYER = 1.12;
const TIGHT_PIN_LAYER = 1.4;

/**
 * A tiling of one layer into resources. Two shapes that are too close always reach into a common tile once both have
 * grown by half the spacing, so the router keeps the rules by giving no tile to two nets.
 */
interface Plane {
  base: number;
  layer: number;
  /** How far a shape reaches beyond itself, and where tile 0 starts before grid line 0. */
  reach: Point;
  lead: Point;
  stride: Point;
}

/** The routing graph over rows of cells, with a node at each grid point of each layer. */
export class Grid extends Graph {
  readonly resourceCount: number;
  readonly firstCutResource: number;
  readonly moves: Uint8Array;
  readonly wireClaims = new Int32Array();
  readonly viaClaims: Int32Array[];
  readonly aspect: number;
  private readonly planes: Plane[] = [];
  private readonly outlines: Shape[][] = [];
  private readonly roomy: boolean[] = [];

  constructor(
    readonly tracks: Tracks,
    readonly technology: Technology,
    readonly pinLayer: number,
  ) {
    const { columns, rows, layers, pitch } = tracks;
    super(columns, rows, layers.length);
    this.aspect = pitch.y / pitch.x;
    if (this.nodeCount > LIMITS.routingNodes) {
      throw new Refusal(
        'file/limit',
        `The core needs ${this.nodeCount} routing nodes, and ${LIMITS.routingNodes} is the limit. Use --no-route, or fewer layers.`,
      );
    }
    for (const layer of layers) this.addMetalPlane(layer, false);
    for (const layer of layers) if (this.padsCrowd(layer)) this.addMetalPlane(layer, true);
    this.addPlainPlane(pinLayer);
    this.firstCutResource = this.planes.length * this.area;
    this.addCutPlanes();
    // Claims at the last grid lines run a little past their plane.
    this.resourceCount = this.planes.length * this.area + 64 * columns;
    this.moves = new Uint8Array(new SharedArrayBuffer(this.nodeCount));
    layers.forEach((layer, level) => this.open(layer, level));
    this.viaClaims = layers.map((_, level) => {
      const node = this.node(level, 1, 1);
      const { x, y } = this.point(node);
      const claims = this.viaOutline(level).flatMap((s) => this.claims(moved(s, x, y)));
      return Int32Array.from(new Set(claims.map((resource) => resource - node))).filter(
        (offset) => offset !== 0 && offset !== this.area,
      );
    });
  }

  wireCost(level: number, sideways: boolean): number {
    return (
      (this.tracks.layers[level].rules.horizontal === sideways ? 1 : WRONG_WAY) *
      (level ? 1 : this.isRoomy(0) ? PIN_LAYER : TIGHT_PIN_LAYER)
    );
  }

  point(node: number): Point {
    const { origin, pitch } = this.tracks;
    return {
      x: origin.x + (node % this.columns) * pitch.x,
      y: origin.y + (((node % this.area) / this.columns) | 0) * pitch.y,
    };
  }

  /** The resources that a shape takes. */
  claims(s: Shape): number[] {
    const { origin, pitch } = this.tracks;
    const claims: number[] = [];
    for (const { base, layer, reach, lead, stride } of this.planes) {
      if (layer !== s.layer) continue;
      // Tiles are `stride` lines apart, from line 1.
      const tile = (at: number, axis: 'x' | 'y'): number =>
        (at - origin[axis] - pitch[axis] + lead[axis]) / (stride[axis] * pitch[axis]);
      for (let j = Math.floor(tile(s.y0 - reach.y, 'y')); j < tile(s.y1 + reach.y, 'y'); j++) {
        for (let i = Math.floor(tile(s.x0 - reach.x, 'x')); i < tile(s.x1 + reach.x, 'x'); i++) {
          claims.push(base + (j * stride.y + 1) * this.columns + i * stride.x + 1);
        }
      }
    }
    return claims;
  }

  /** The same for a shape that may reach past the grid. */
  claimsWithin({ layer, x0, y0, x1, y1 }: Shape): number[] {
    const [first, last] = [this.point(0), this.point(this.area - 1)];
    const { pitch } = this.tracks;
    if (x1 < first.x - pitch.x || y1 < first.y - pitch.y || x0 > last.x + pitch.x || y0 > last.y + pitch.y) return [];
    const [x, y] = [(at: number) => clamp(at, first.x, last.x), (at: number) => clamp(at, first.y, last.y)];
    return this.claims(shape(layer, x(x0), y(y0), x(x1), y(y1))).filter((resource) => resource >= 0);
  }

  /** The metal that a lone pad is lengthened by to reach its layer's least area; nothing if the pads are enough. */
  areaPatch({ index, rules, pads }: TrackLayer): Shape | undefined {
    if (unionArea(pads) >= rules.area) return undefined;
    const { grid } = this.technology;
    const back = Math.min(...pads.map((pad) => along(pad, rules.horizontal))) / 2;
    const ahead = Math.ceil(rules.area / rules.width / grid) * grid - back;
    const half = rules.width / 2;
    return rules.horizontal ? shape(index, -back, -half, ahead, half) : shape(index, -half, -back, half, ahead);
  }

  /** Whether a piece of metal here can be under its layer's least area: a lone pad, or one step of wire between pins. */
  mayLackArea(level: number): boolean {
    const { layers, pitch } = this.tracks;
    const { rules, pads } = layers[level];
    const shortest = rules.width * (rules.width + Math.min(pitch.x, pitch.y));
    return rules.area > shortest || (rules.area > 0 && unionArea(pads) < rules.area);
  }

  /** Whether any pad fits within one grid square. Shapes on the grid then leave no notches. */
  isRoomy(level: number): boolean {
    const { layers, pitch } = this.tracks;
    const { rules, pads, stride } = layers[level];
    return (this.roomy[level] ??=
      stride === 1 &&
      !this.areaPatch(layers[level]) &&
      Math.max(rules.width, ...pads.flatMap((pad) => [across(pad, true), across(pad, false)])) + rules.spacing <=
        Math.min(pitch.x, pitch.y));
  }

  /** Closes the moves that would come too near a fixed shape. */
  block(obstacle: Shape): void {
    const { layers, pitch } = this.tracks;
    const spacing = clearanceOf(obstacle, this.technology.layers[obstacle.layer]);
    layers.forEach(({ index, rules }, level) => {
      if (index === obstacle.layer) {
        const half = rules.width / 2;
        this.close(level, obstacle, spacing, { x0: -half, y0: -half, x1: pitch.x + half, y1: half }, EAST, 1, WEST);
        this.close(
          level,
          obstacle,
          spacing,
          { x0: -half, y0: -half, x1: half, y1: pitch.y + half },
          NORTH,
          this.columns,
          SOUTH,
        );
      }
      for (const part of this.viaOutline(level))
        if (part.layer === obstacle.layer) this.close(level, obstacle, spacing, part, UP, this.area, DOWN);
    });
  }

  /** Everything that the via above a level may come to draw. */
  private viaOutline(level: number): Shape[] {
    const { layers } = this.tracks;
    const via = layers[level].viaUp;
    return (this.outlines[level] ??= via
      ? [via.bottom, ...via.cuts, via.top, ...[level, level + 1].flatMap((one) => this.areaPatch(layers[one]) ?? [])]
      : []);
  }

  private close(
    level: number,
    obstacle: Rect,
    spacing: number,
    part: Rect,
    move: number,
    step: number,
    back: number,
  ): void {
    const { origin, pitch } = this.tracks;
    const firstColumn = Math.max(0, Math.ceil((obstacle.x0 - spacing - part.x1 - origin.x) / pitch.x));
    const lastColumn = Math.min(this.columns - 1, Math.floor((obstacle.x1 + spacing - part.x0 - origin.x) / pitch.x));
    const firstRow = Math.max(0, Math.ceil((obstacle.y0 - spacing - part.y1 - origin.y) / pitch.y));
    const lastRow = Math.min(this.rows - 1, Math.floor((obstacle.y1 + spacing - part.y0 - origin.y) / pitch.y));
    for (let row = firstRow; row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        const node = this.node(level, column, row);
        if (!(this.moves[node] & move)) continue;
        const x = origin.x + column * pitch.x;
        const y = origin.y + row * pitch.y;
        if (
          !closerThan(
            obstacle,
            { x0: x + part.x0, y0: y + part.y0, x1: x + part.x1, y1: y + part.y1 },
            Math.max(1, spacing),
          )
        )
          continue;
        this.moves[node] &= ~move;
        this.moves[node + step] &= ~back;
      }
    }
  }

  private open(layer: TrackLayer, level: number): void {
    const { columns, rows, moves } = this;
    const { layers } = this.tracks;
    const { horizontal } = layer.rules;
    // A wire may turn against its layer's direction where its corner stays within its tile.
    const { lead } = this.planes[level];
    const room = horizontal ? this.tracks.pitch.x - lead.x : this.tracks.pitch.y - lead.y;
    const bothWays =
      layer.stride === 1 && !this.areaPatch(layer) && (layer.rules.width + endClearance(layer.rules)) / 2 <= room;
    const onTrack = (one: TrackLayer | undefined, column: number, row: number): boolean =>
      one !== undefined && isTrack(one, one.rules.horizontal ? row : column);
    const sideways = horizontal || bothWays ? EAST | WEST : 0;
    const upright = !horizontal || bothWays ? NORTH | SOUTH : 0;
    for (let row = 0, node = this.node(level, 0, 0); row < rows; row++) {
      for (let column = 0; column < columns; column++, node++) {
        if (!onTrack(layer, column, row)) continue;
        const edges =
          (column ? 0 : WEST) | (column < columns - 1 ? 0 : EAST) | (row ? 0 : SOUTH) | (row < rows - 1 ? 0 : NORTH);
        const vias =
          (onTrack(layers[level + 1], column, row) ? UP : 0) |
          (level > 0 && onTrack(layers[level - 1], column, row) ? DOWN : 0);
        moves[node] = ((sideways | upright) & ~edges) | vias;
      }
    }
  }

  /** Whether pads on neighbouring tracks are too close to each other, though not to a plain wire. */
  private padsCrowd({ rules, pads, stride }: TrackLayer): boolean {
    const { pitch } = this.tracks;
    return pads.some(
      (pad) => across(pad, rules.horizontal) + rules.spacing > stride * (rules.horizontal ? pitch.y : pitch.x),
    );
  }

  /** A pad longer than its tile starts where the tile does, and so takes only the tiles after it. */
  private addMetalPlane(layer: TrackLayer, forPads: boolean): void {
    const { horizontal, width, spacing } = layer.rules;
    const { pitch } = this.tracks;
    const orient = (lengthwise: number, crosswise: number): Point =>
      horizontal ? { x: lengthwise, y: crosswise } : { x: crosswise, y: lengthwise };
    const [step, gap] = horizontal ? [pitch.x, layer.stride * pitch.y] : [pitch.y, layer.stride * pitch.x];
    const longest = Math.max(width, ...layer.pads.map((pad) => along(pad, horizontal)));
    const widest = Math.max(width, ...layer.pads.map((pad) => across(pad, horizontal)));
    const wiresOnly = !forPads && this.padsCrowd(layer);
    this.planes.push({
      base: this.planes.length * this.area,
      layer: layer.index,
      reach: orient(endClearance(layer.rules) / 2, wiresOnly ? spacing + width / 2 - gap / 2 : spacing / 2),
      lead: orient(Math.max(step, longest + endClearance(layer.rules)) / 2, (forPads ? widest + spacing : gap) / 2),
      stride: orient(1, layer.stride),
    });
  }

  private addPlainPlane(layer: number, size: Point = { x: 0, y: 0 }): void {
    const { pitch } = this.tracks;
    const spacing = crowdedSpacing(this.technology.layers[layer]);
    this.planes.push({
      base: this.planes.length * this.area,
      layer,
      reach: { x: spacing / 2, y: spacing / 2 },
      lead: { x: Math.max(pitch.x, size.x + spacing) / 2, y: Math.max(pitch.y, size.y + spacing) / 2 },
      stride: { x: 1, y: 1 },
    });
  }

  /** Cuts need tiles only where neighbouring grid points are too close for two. */
  private addCutPlanes(): void {
    const { pitch, layers } = this.tracks;
    const lowest = this.technology.vias.find(({ bottom }) => bottom.layer === this.pinLayer);
    for (const via of [lowest, ...layers.map(({ viaUp }) => viaUp)]) {
      if (!via) continue;
      const [cut] = via.cuts;
      const size = { x: across(cut, false), y: across(cut, true) };
      const spacing = crowdedSpacing(this.technology.layers[cut.layer]);
      if (size.x + spacing > pitch.x || size.y + spacing > pitch.y) this.addPlainPlane(cut.layer, size);
    }
  }
}

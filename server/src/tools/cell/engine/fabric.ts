import { indices } from '../../../base/collections';
import { closerThan, grown, type Point, rect, type Rect } from '../../../base/geometry';
import { DOWN, EAST, Graph, NORTH, SOUTH, UP, WEST } from '../../../physical/route/graph';
import { columnX, type Frame } from './template';

export const POLY = 0;
export const METAL1 = 1;
export const METAL2 = 2;

/** Who may use a place: any net, none, or the one with that number. */
const ANYONE = -1;
export const NOBODY = -2;

/** By level: along the rails, and across the pitch. Poly is slow, and the upper metals are wanted for wiring the cells. */
const COSTS = [
  [1.8, 1.4],
  [1, 1],
  [1.7, 1.4],
  [2.2, 3],
];

/**
 * The routing graph inside a cell, with a node at each tile of poly and of each metal. A wire takes the four corners of
 * its tile, so two nets always have an empty tile between them. Fixed shapes are kept by their exact geometry.
 */
export class Fabric extends Graph {
  readonly resourceCount: number;
  readonly firstCutResource: number;
  readonly moves: Uint8Array;
  readonly wireClaims: Int32Array;
  readonly viaClaims: Int32Array[];
  readonly aspect = 1;
  /** By node, who may put a wire on it, a wire to the east or the north, and a via above it. */
  private readonly owners: Record<'here' | 'east' | 'north' | 'up', Int16Array>;

  constructor(
    readonly frame: Frame,
    readonly height: number,
    levels: number,
  ) {
    // A spare column and row hold the corners of the last ones.
    super(frame.lastColumn + 2, height + 2, levels);
    this.firstCutResource = this.nodeCount;
    this.resourceCount = 2 * this.nodeCount;
    this.wireClaims = Int32Array.of(1, this.columns, this.columns + 1);
    this.viaClaims = indices(levels).map(() =>
      Int32Array.of(0, ...this.wireClaims).map((corner) => corner + this.nodeCount),
    );
    const open = (): Int16Array =>
      Int16Array.from({ length: this.nodeCount }, (_, node) => {
        const { x0: column, y0: row } = this.spot(node);
        return row > 0 && row < height && column > 0 && column < frame.lastColumn ? ANYONE : NOBODY;
      });
    const here = open();
    const anyone = (): Int16Array => new Int16Array(this.nodeCount).fill(ANYONE);
    this.owners = { here, east: anyone(), north: anyone(), up: here.slice() };
    // The rails' own columns are open to what the rails let in.
    for (let row = 1; row < height; row++)
      for (const column of [0, frame.lastColumn]) here[this.node(METAL1, column, row)] = ANYONE;
    this.moves = new Uint8Array(this.nodeCount);
  }

  wireCost(level: number, sideways: boolean): number {
    return COSTS[level][Number(sideways)];
  }

  point(node: number): Point {
    const { x0: column, y0: row } = this.spot(node);
    return { x: columnX(this.frame, column), y: row * this.frame.tile };
  }

  /** Poly is drawn as thin as it may be; metal fills its tiles. */
  wire(from: number, to: number): Rect {
    const [a, b] = [this.point(from), this.point(to)];
    const { conductors, tile } = this.frame;
    return grown(
      rect(a.x, a.y, b.x, b.y),
      this.levelOf(from) === POLY ? Math.ceil(conductors[POLY].width / 2) : tile / 2,
    );
  }

  square(node: number, side = this.frame.tile): Rect {
    const { x, y } = this.point(node);
    return grown(rect(x, y, x, y), side / 2);
  }

  /** The nodes of a level whose tiles are in or near a rectangle. */
  nodesNear(level: number, near: Rect, tiles = 0): number[] {
    const { tile, lastColumn } = this.frame;
    const { x0, y0, x1, y1 } = grown(near, tiles * tile);
    const nodes: number[] = [];
    for (let row = Math.max(0, Math.ceil(y0 / tile)); row <= Math.min(this.height, y1 / tile); row++)
      for (let column = Math.max(0, Math.ceil(x0 / tile) - 1); column <= Math.min(lastColumn, x1 / tile); column++)
        if (columnX(this.frame, column) >= x0 && columnX(this.frame, column) <= x1)
          nodes.push(this.node(level, column, row));
    return nodes;
  }

  /** Keeps all nets but `owner` at `spacing` from a fixed shape, and the pads of their vias at `padSpacing`. */
  reserve(level: number, shape: Rect, owner: number, spacing: number, padSpacing = spacing): void {
    const { here, east, north, up } = this.owners;
    const claim = (owners: Int16Array, node: number, drawn: Rect, distance: number): void => {
      if (closerThan(drawn, shape, distance))
        owners[node] = owners[node] === ANYONE || owners[node] === owner ? owner : NOBODY;
    };
    for (const node of this.nodesNear(level, shape, 3)) {
      claim(here, node, this.wire(node, node), spacing);
      claim(east, node, this.wire(node, node + 1), spacing);
      claim(north, node, this.wire(node, node + this.columns), spacing);
      claim(up, node, this.square(node), padSpacing);
      if (level > POLY) claim(up, node - this.area, this.square(node), padSpacing);
    }
  }

  admits(net: number, node: number): boolean {
    return this.lets(net, this.owners.here, node);
  }

  isUnclaimed(node: number): boolean {
    return this.owners.here[node] === ANYONE;
  }

  /** The moves that are open to a net, on the levels from `lowest` up. */
  movesFor(net: number, lowest: number): Uint8Array {
    const { east, north, up } = this.owners;
    const moves = new Uint8Array(this.nodeCount);
    const ways = [
      [east, 1, EAST, WEST],
      [north, this.columns, NORTH, SOUTH],
      [up, this.area, UP, DOWN],
    ] as const;
    for (const [owners, step, forth, back] of ways) {
      for (let node = lowest * this.area; node + step < this.nodeCount; node++) {
        if (!this.lets(net, owners, node) || !this.admits(net, node) || !this.admits(net, node + step)) continue;
        moves[node] |= forth;
        moves[node + step] |= back;
      }
    }
    return moves;
  }

  private lets(net: number, owners: Int16Array, node: number): boolean {
    return owners[node] === ANYONE || owners[node] === net;
  }
}

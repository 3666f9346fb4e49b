import type { Rect } from '../../base/geometry';

/** What a node lets a wire do: go right, up the page, left, down the page, or through a via either way. */
export const EAST = 1;
export const NORTH = 2;
export const WEST = 4;
export const SOUTH = 8;
export const UP = 16;
export const DOWN = 32;

/** All that search and negotiation know of a routing problem: levels of nodes, and the resources that wires and vias take. */
export abstract class Graph {
  /** Nodes in a level. A node's number is also that of a resource that a wire through it takes. */
  readonly area: number;
  readonly nodeCount: number;
  abstract readonly resourceCount: number;
  /** Resources from here on are via cuts, which even one net may not crowd. */
  abstract readonly firstCutResource: number;
  abstract readonly moves: Uint8Array;
  /** The further resources that a wire through a node takes, as offsets from the node. */
  abstract readonly wireClaims: Int32Array;
  /** By level: the further resources that the via above a node takes, as offsets from the node. */
  abstract readonly viaClaims: Int32Array[];
  /** The distance between rows, over that between columns. */
  abstract readonly aspect: number;

  constructor(
    readonly columns: number,
    readonly rows: number,
    readonly levels: number,
  ) {
    this.area = columns * rows;
    this.nodeCount = this.area * levels;
  }

  /** What a length of wire costs, from 1 up. */
  abstract wireCost(level: number, sideways: boolean): number;

  node(level: number, column: number, row: number): number {
    return level * this.area + row * this.columns + column;
  }

  levelOf(node: number): number {
    return (node / this.area) | 0;
  }

  /** A node's column and row, as a box. */
  spot(node: number): Rect {
    const x = node % this.columns;
    const y = ((node % this.area) / this.columns) | 0;
    return { x0: x, y0: y, x1: x, y1: y };
  }

  /** Cuts a path into its straight runs and its vias, each given by its first and last node. */
  *stretches(path: number[]): Generator<[number, number]> {
    for (let from = 0, k = 1; k < path.length; k++) {
      const step = path[k] - path[k - 1];
      if (Math.abs(step) !== this.area && path[k + 1] - path[k] === step) continue;
      yield [path[from], path[k]];
      from = k;
    }
  }
}

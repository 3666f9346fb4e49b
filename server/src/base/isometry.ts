import { type Point, rect, type Rect } from './geometry';

/** The eight orientations, by DEF's names: `W` is a quarter turn anticlockwise, and `F` then mirrors left to right. */
export const ORIENTATIONS = ['N', 'W', 'S', 'E', 'FN', 'FW', 'FS', 'FE'] as const;
export type Orientation = (typeof ORIENTATIONS)[number];

/** `[a, b, c, d]` takes (x, y) to (ax + by, cx + dy). */
export const MATRICES: Record<Orientation, readonly [number, number, number, number]> = {
  N: [1, 0, 0, 1],
  W: [0, -1, 1, 0],
  S: [-1, 0, 0, -1],
  E: [0, 1, -1, 0],
  FN: [-1, 0, 0, 1],
  FW: [0, 1, 1, 0],
  FS: [1, 0, 0, -1],
  FE: [0, -1, -1, 0],
};

/** Turns about the origin, and then moves that to (x, y). */
export interface Isometry extends Point {
  orientation: Orientation;
}

export const IDENTITY: Isometry = { orientation: 'N', x: 0, y: 0 };

/** How a cell stands in a row: `FN` is mirrored left to right, `FS` top to bottom, `S` both. */
export function inRow(mirrored: boolean, upsideDown: boolean): Orientation {
  return upsideDown ? (mirrored ? 'S' : 'FS') : mirrored ? 'FN' : 'N';
}

export function isUpsideDown(orientation: Orientation): boolean {
  return orientation === 'S' || orientation === 'FS';
}

export function isMirrored(orientation: Orientation): boolean {
  return orientation === 'S' || orientation === 'FN';
}

export function turnOf(matrix: readonly number[]): Orientation | undefined {
  return ORIENTATIONS.find((turn) => MATRICES[turn].every((entry, k) => entry === matrix[k]));
}

function byTurn<T>(make: (turn: Orientation) => T): Record<Orientation, T> {
  return Object.fromEntries(ORIENTATIONS.map((turn) => [turn, make(turn)])) as Record<Orientation, T>;
}

const PRODUCTS = byTurn((outer) =>
  byTurn((inner) => {
    const [[a, b, c, d], [e, f, g, h]] = [MATRICES[outer], MATRICES[inner]];
    return turnOf([a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h])!;
  }),
);
const INVERSES = byTurn((turn) => ORIENTATIONS.find((other) => PRODUCTS[turn][other] === 'N')!);

export function mapPoint(by: Isometry, { x, y }: Point): Point {
  const matrix = MATRICES[by.orientation];
  return { x: by.x + matrix[0] * x + matrix[1] * y, y: by.y + matrix[2] * x + matrix[3] * y };
}

export function mapRect(by: Isometry, { x0, y0, x1, y1 }: Rect): Rect {
  const [a, b] = [mapPoint(by, { x: x0, y: y0 }), mapPoint(by, { x: x1, y: y1 })];
  return rect(a.x, a.y, b.x, b.y);
}

/** `inner` first, then `outer`. */
export function compose(outer: Isometry, inner: Isometry): Isometry {
  const { x, y } = mapPoint(outer, inner);
  return { orientation: PRODUCTS[outer.orientation][inner.orientation], x, y };
}

export function inverse(of: Isometry): Isometry {
  const orientation = INVERSES[of.orientation];
  return { orientation, ...mapPoint({ orientation, x: 0, y: 0 }, { x: -of.x, y: -of.y }) };
}

/** The isometry that turns `box` and puts the lower left corner of the result at `corner`, as DEF places a cell. */
export function landing(box: Rect, orientation: Orientation, corner: Point): Isometry {
  const { x0, y0 } = mapRect({ orientation, x: 0, y: 0 }, box);
  return { orientation, x: corner.x - x0, y: corner.y - y0 };
}

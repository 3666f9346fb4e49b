import { minBy, sum } from '../../../base/collections';
import { bounds, centre, type Point, rect, type Rect } from '../../../base/geometry';
import { landing, mapPoint, mapRect, type Orientation } from '../../../base/isometry';
import { POLARITIES, type Polarity, SUPPLY_OF } from '../../../formats/spice/circuit';
import type { Step } from './chain';
import { activeOf, drawChain, type Drawing, mapDrawing, rowWidth, tilesUnder } from './drawing';
import { roomForBoth } from './fold';
import type { CellSpec } from './spec';
import { columnsFor, type Frame } from './template';

export interface Pin extends Point {
  net: number;
}

/** One shape of a component in one orientation. Columns and rows count from its lower left tile; boxes include their last tile. */
export interface Pose {
  /** The paper's S, R, Mx and My. */
  choices: [shape: number, rotated: number, mirrorX: number, mirrorY: number];
  /** The tiles that each of the component's parts takes. */
  parts: Rect[];
  pins: Pin[];
  /** The columns that its first may lie on. */
  leftmost: number;
  rightmost: number;
  drawing: Drawing;
}

/** A transistor, a chain or merged gates, placed as one. Each row is one rectangular part, or two that make an L or a T. */
export interface Component {
  /** By part. */
  polarities: Polarity[];
  poses: Pose[];
}

/** By rotation, mirror in x and mirror in y. */
const TURN_OF: Orientation[] = ['N', 'FS', 'FN', 'S', 'FW', 'E', 'W', 'FE'];
/** A wider channel between the rows only makes the gates' wires longer. */
const MOST_SPARE = 6;
/** In tiles: a smaller notch is not worth a second part. */
const LEAST_NOTCH = 6;

/** A component with up to two shapes, in every orientation that fits the pitch. */
export function componentOf(spec: CellSpec, shapes: Step[][]): Component {
  const { frame } = spec;
  const present = POLARITIES.filter((polarity) => rowWidth(frame, shapes[0], polarity) > 0);
  const variants = shapes.flatMap((steps, shape) =>
    [0, 1].map((rotated) => {
      const spare = rotated ? 0 : roomForBoth(frame) - sum(POLARITIES, (polarity) => rowWidth(frame, steps, polarity));
      const drawing = drawChain(frame, steps, 2 * frame.wellReach - 1 + Math.max(0, Math.min(spare, MOST_SPARE)));
      return { shape, rotated, drawing, outlines: present.map((polarity) => outlineOf(frame, drawing, polarity)) };
    }),
  );
  const counts = present.map((_, k) => Math.max(...variants.map(({ outlines }) => outlines[k].length)));
  const polarities = present.flatMap((polarity, k) => Array<Polarity>(counts[k]).fill(polarity));

  const poses = variants.flatMap(({ shape, rotated, drawing, outlines }) =>
    [0, 1, 2, 3].flatMap((mirror): Pose[] => {
      const upright = outlines.flatMap((outline, k) => [outline[0], outline.at(-1)!].slice(0, counts[k]));
      const move = landing(bounds(upright), TURN_OF[4 * rotated + mirror], { x: 0, y: 0 });
      const inLambdas = { ...move, x: move.x * frame.tile, y: move.y * frame.tile };
      const turned = mapDrawing(drawing, (point) => mapPoint(inLambdas, point));
      const ranges = present.map((polarity) => columnRange(spec, turned, polarity, rotated === 1));
      const [leftmost, rightmost] = [
        Math.max(...ranges.map(([low]) => low)),
        Math.min(...ranges.map(([, high]) => high)),
      ];
      // The well lies along the power rail, so no p row may be on the left of an n row.
      if (leftmost > rightmost || (present.length > 1 && !rotated && mirror >= 2)) return [];
      const parts = upright.map((part) => mapRect(move, part));
      return [
        {
          choices: [shape, rotated, mirror >> 1, mirror & 1],
          parts,
          pins: pinsOf(frame, turned),
          leftmost,
          rightmost,
          drawing: turned,
        },
      ];
    }),
  );
  return { polarities, poses };
}

/** One upright row as a rectangle, or as a spine of its whole length and a wider part. */
function outlineOf(frame: Frame, drawing: Drawing, polarity: Polarity): Rect[] {
  const pieces = activeOf(drawing, polarity).map((piece) => tilesUnder(frame, [piece]));
  const whole = bounds(pieces);
  const width = ({ x0, x1 }: Rect): number => x1 - x0 + 1;
  const notch = ([spine, wide]: Rect[]): number =>
    (width(wide) - width(spine)) * (spine.y1 - spine.y0 - (wide.y1 - wide.y0));
  const splits = pieces
    .filter((piece) => width(piece) < width(whole))
    .map((piece) => [
      rect(piece.x0, whole.y0, piece.x1, whole.y1),
      bounds(pieces.filter((other) => width(other) > width(piece))),
    ]);
  const best = minBy(splits, (split) => -notch(split));
  return best && notch(best) >= LEAST_NOTCH ? best : [whole];
}

/** A chain that lies across the pitch and ends on its supply may share that diffusion with the mirrored slice, under the rail. */
function columnRange(
  { frame, supplies }: CellSpec,
  drawing: Drawing,
  polarity: Polarity,
  rotated: boolean,
): [number, number] {
  const { x0, x1 } = tilesUnder(frame, activeOf(drawing, polarity));
  const side = polarity === 'n' ? 'x0' : 'x1';
  const outermost = drawing.diffusions.filter(
    (one) => one.polarity === polarity && tilesUnder(frame, one.rects)[side] === { x0, x1 }[side],
  );
  const shares = rotated && outermost.every(({ net }) => net === supplies[SUPPLY_OF[polarity]]);
  let [first, last] = columnsFor(frame, polarity);
  if (shares && polarity === 'n') first = 0;
  if (shares && polarity === 'p' && frame.pitch % frame.tile === 0) last = frame.lastColumn;
  return [first - x0, last - x1];
}

function pinsOf({ tile }: Frame, { gates, diffusions }: Drawing): Pin[] {
  const pin = (net: number, rects: Rect[]): Pin => {
    const { x, y } = centre(bounds(rects));
    return { net, x: Math.round(x / tile), y: Math.round(y / tile) };
  };
  return [
    ...gates.map(({ finger, channel }) => pin(finger.device.transistor.gate, [channel])),
    ...diffusions.map(({ net, rects }) => pin(net, rects)),
  ];
}

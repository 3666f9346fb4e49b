import { indices } from '../../../base/collections';
import { closerThan, grown, rect, type Rect } from '../../../base/geometry';
import { POLARITIES, type Polarity } from '../../../formats/spice/circuit';
import { activeOf, type Drawing, mapDrawing, polyOf } from './drawing';
import type { Placement } from './placement';
import { columnX, type Frame } from './template';

/** The transistors in their places, ready to be wired. */
export interface Floor extends Drawing {
  rows: number;
}

/** The rows that one stretch adds. Two make room for one more track. */
export const STRETCH = 2;

export function floorOf({ tile }: Frame, { placed, rows }: Placement): Floor {
  const drawings = placed.map((one) =>
    mapDrawing(one.pose.drawing, ({ x, y }) => ({ x: x + one.x * tile, y: y + one.y * tile })),
  );
  return {
    rows,
    gates: drawings.flatMap(({ gates }) => gates),
    diffusions: drawings.flatMap(({ diffusions }) => diffusions),
  };
}

/** The rows along whose middle the floor can be pulled apart: those that no gate lies in. */
export function seamsOf({ tile }: Frame, { gates, rows }: Floor): number[] {
  const taken = (y: number): boolean =>
    gates.some(
      ({ channel, ends: [a, b] }) => y >= Math.min(a.y, b.y, channel.y0) && y <= Math.max(a.y, b.y, channel.y1),
    );
  return indices(rows + 1).filter((row) => !taken(row * tile));
}

/** Diffusion that lies across the seam gets longer. */
export function stretched({ tile }: Frame, floor: Floor, seam: number): Floor {
  return {
    rows: floor.rows + STRETCH,
    ...mapDrawing(floor, ({ x, y }) => ({ x, y: y > seam * tile ? y + STRETCH * tile : y })),
  };
}

export function tileAt(frame: Frame, column: number, row: number): Rect {
  const [x, y] = [columnX(frame, column), row * frame.tile];
  return grown(rect(x, y, x, y), frame.tile / 2);
}

export function railColumn({ lastColumn }: Frame, polarity: Polarity): number {
  return polarity === 'n' ? 0 : lastColumn;
}

/** The rows with a tie under the rail of this polarity's bulk: every other one that shared diffusion leaves free. */
export function tieRows(frame: Frame, floor: Floor, polarity: Polarity): number[] {
  const active = POLARITIES.flatMap((one) => activeOf(floor, one));
  const poly = floor.gates.map((gate) => polyOf(frame, gate));
  return indices(floor.rows / 2)
    .map((pair) => 2 * pair + 1)
    .filter((row) => {
      const tie = tileAt(frame, railColumn(frame, polarity), row);
      return (
        !active.some((one) => closerThan(one, tie, frame.tile)) &&
        !poly.some((one) => closerThan(one, tie, frame.polyToActive))
      );
    });
}

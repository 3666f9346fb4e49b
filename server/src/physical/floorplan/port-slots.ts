import { closerThan, type Rect, type Shape, shape } from '../../base/geometry';
import type { Database } from '../../db/database';
import { type Side, SIDES } from '../../db/objects';
import type { Process } from '../../db/process';
import { routingBlockages, specialShapes } from '../../db/shapes';
import { isTrack, type TrackLayer, type Tracks } from '../../db/tracks';

/** A place for a port: the end of a track at the die's edge. */
export interface PortSlot {
  side: Side;
  /** An index into the tracks' layers. */
  level: number;
  column: number;
  row: number;
  /** Its grid line along the side. */
  line: number;
  shape: Shape;
}

/** The slots of each side, by grid line, the lowest layer first. A port reaches from the die's edge to the outermost track. */
export function portSlots(db: Database, tracks: Tracks): Map<Side, PortSlot[][]> {
  const power = [...specialShapes(db), ...routingBlockages(db)];
  return new Map(SIDES.map((side) => [side, slotsOn(db.floorplan.die, power, tracks, side, db.process)]));
}

/**
 * How many grid lines apart the ports on a layer are. A kit's block leaves a track between them, so that a flow above
 * reaches each from its own tracks.
 */
export function portStride({ kit }: Process, { index, stride }: TrackLayer): number {
  return !kit ? stride : index < kit.portLayer ? Infinity : 2 * stride;
}

function slotsOn(die: Rect, power: Shape[], tracks: Tracks, side: Side, process: Process): PortSlot[][] {
  const { origin, pitch, columns, rows, layers } = tracks;
  const horizontal = side === 'left' || side === 'right';
  const slots = Array.from({ length: horizontal ? rows : columns }, (): PortSlot[] => []);
  layers.forEach((layer, level) => {
    if (layer.rules.horizontal !== horizontal || portStride(process, layer) === Infinity) return;
    const obstacles: Rect[] = power.filter((s) => s.layer === layer.index);
    const half = layer.rules.width / 2;
    for (let line = 1; line < slots.length - 1; line++) {
      if (!isTrack({ ...layer, stride: portStride(process, layer) }, line)) continue;
      const column = side === 'left' ? 0 : side === 'right' ? columns - 1 : line;
      const row = side === 'bottom' ? 0 : side === 'top' ? rows - 1 : line;
      const x = origin.x + column * pitch.x;
      const y = origin.y + row * pitch.y;
      const pin = shape(
        layer.index,
        side === 'left' ? die.x0 : x - half,
        side === 'bottom' ? die.y0 : y - half,
        side === 'right' ? die.x1 : x + half,
        side === 'top' ? die.y1 : y + half,
      );
      if (!obstacles.some((obstacle) => closerThan(obstacle, pin, layer.rules.spacing)))
        slots[line].push({ side, level, column, row, line, shape: pin });
    }
  });
  return slots;
}

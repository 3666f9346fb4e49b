import { append } from '../../base/collections';
import type { Database } from '../../db/database';
import type { NetWire } from '../../db/objects';

/** How far a wire feels a neighbour, in pitches. Beyond it the metals above and below take the field. */
const REACH = 6;

/** For each wire by id: the sum along both of its sides of length over the gap to the nearest wire of another net. */
export function exposures(db: Database): Float64Array {
  const exposure = new Float64Array(db.wires.idLimit);
  const runs = new Map<number, NetWire[]>();
  for (const wire of db.wires) if (!wire.outline) append(runs, 2 * wire.layer + Number(wire.y0 === wire.y1), wire);
  for (const [key, wires] of runs) {
    const { pitch, width } = db.technology.layers[key >> 1];
    const step = Math.max(1, pitch, 2 * width);
    const [along, end, across] = key & 1 ? (['x0', 'x1', 'y0'] as const) : (['y0', 'y1', 'x0'] as const);
    // The layer is cut into strips across its wires. Swept in order, each strip remembers the last wire that crossed it.
    const first = wires.reduce((least, wire) => Math.min(least, Math.ceil(wire[along] / step)), Infinity);
    const count = wires.reduce((most, wire) => Math.max(most, Math.ceil(wire[end] / step) - first), 0);
    const last = new Array<NetWire | undefined>(Math.min(count, 1 << 20));
    for (const wire of wires.sort((a, b) => a[across] - b[across] || a.id - b.id)) {
      const [at, to] = [wire[across], wire[end]];
      for (let strip = Math.ceil(wire[along] / step); strip * step < to; strip++) {
        const other = last[strip - first];
        last[strip - first] = wire;
        if (!other || other.net === wire.net) continue;
        const gap = at - other[across] - (wire.width + other.width) / 2;
        if (gap <= 0 || gap > REACH * step) continue;
        exposure[wire.id] += step / gap;
        exposure[other.id] += step / gap;
      }
    }
  }
  return exposure;
}

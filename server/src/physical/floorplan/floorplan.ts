import { indices } from '../../base/collections';
import type { Point, Rect } from '../../base/geometry';
import { inRow } from '../../base/isometry';
import type { Database, New } from '../../db/database';
import type { Floorplan, Row } from '../../db/objects';
import type { Process } from '../../db/process';
import type { Site } from '../../db/technology';
import { trackLayers, trackPitches, tracksOver } from '../../db/tracks';
import { strapLayer, strapWidth } from '../power/grid';

/** The room between the core and the die's edge: the outermost track, a strap beyond it, and the ports' length. */
export function margins(process: Process, metalCount: number): Point {
  const pitch = trackPitches(process);
  const layers = trackLayers(process, metalCount);
  const longestPort = Math.max(...layers.map(({ rules }) => Math.max(rules.area / rules.width, 2 * rules.width)));
  // A kit's straps lie over the core, and not beside it.
  const strap = process.kit ? 0 : strapWidth(process);
  const { spacing } = process.technology.layers[strapLayer(process)];
  const beyond = Math.max(strap + 2 * spacing + pitch.x / 2, longestPort);
  return { x: Math.ceil(beyond / pitch.x + 0.5) * pitch.x, y: Math.ceil(longestPort / pitch.y + 0.5) * pitch.y };
}

/** A core of this size, in the least die that has its lower left corner at the origin. */
export function floorplanAround(process: Process, metalCount: number, width: number, height: number): New<Floorplan> {
  const { x, y } = margins(process, metalCount);
  const core = { x0: x, y0: y, x1: x + width, y1: y + height };
  return { die: { x0: 0, y0: 0, x1: core.x1 + x, y1: core.y1 + y }, core, metalCount };
}

/** Rows from the bottom of a core to its top, every other one upside down so that neighbours share a rail. */
export function alternatingRows({ y0, y1 }: Rect, site: Site): Pick<Row, 'y' | 'orientation'>[] {
  return indices(Math.floor((y1 - y0) / site.height)).map((row) => ({
    y: y0 + row * site.height,
    orientation: inRow(false, row % 2 === 1),
  }));
}

/** Sets the floorplan, with the router's tracks and a row across the core at each of `levels`, in place of any before. */
export function addFloorplan(db: Database, floorplan: New<Floorplan>, levels: Pick<Row, 'y' | 'orientation'>[]): Row[] {
  const { process } = db;
  const { site, technology, metals } = process;
  const { core, die, metalCount } = db.setFloorplan(floorplan);
  for (const kind of ['rows', 'tracks'] as const) for (const { id } of db[kind]) db.remove(kind, id);
  const tracks = tracksOver(core, process, metalCount);
  for (const { index, stride } of [{ index: metals[0], stride: 1 }, ...tracks.layers]) {
    const [axis, end] = technology.layers[index].horizontal ? (['y', die.y1] as const) : (['x', die.x1] as const);
    const step = stride * tracks.pitch[axis];
    const start = (tracks.origin[axis] + tracks.pitch[axis]) % step;
    db.add('tracks', { axis, start, count: Math.ceil((end - start) / step), step, layers: [index] });
  }
  const across = {
    x: core.x0,
    site,
    columns: (core.x1 - core.x0) / site.width,
    rows: 1,
    step: { x: site.width, y: 0 },
  };
  return levels.map((level, k) => db.add('rows', { name: `ROW_${k}`, ...across, ...level }));
}

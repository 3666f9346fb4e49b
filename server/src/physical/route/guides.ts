import type { Point } from '../../base/geometry';
import type { Progress } from '../../base/progress';
import { GlobalRouter } from './global';
import { EAST, NORTH } from './graph';
import type { Grid } from './grid';
import type { RouteNet } from './nets';
import { BIN } from './terrain';

/** So few say too little of a design. */
const FEW_NETS = 200;

/** The share of the tracks that the global router took, in the tighter direction. */
export interface CongestionMap {
  /** The lower left corner of the first bin, and the size of each. */
  origin: Point;
  bin: Point;
  columns: number;
  /** By bin, row after row from the bottom. */
  shares: Float32Array;
  /** What nine nets in ten stay under. */
  peak: number;
}

/** Routes the nets globally, through the tracks that fixed shapes leave open, and gives each its guide. */
export function guideNets(nets: RouteNet[], grid: Grid, progress: Progress): CongestionMap {
  const router = new GlobalRouter(grid.columns, grid.rows, grid.aspect);
  countTracks(grid, router);
  const guides = router.route(
    nets.map(({ terminals, weight = 1 }) => ({
      xs: terminals.map(({ x0, x1 }) => (x0 + x1) >> 1),
      ys: terminals.map(({ y0, y1 }) => (y0 + y1) >> 1),
      weight,
    })),
    () => progress.report('Routing', 0),
  );
  nets.forEach((net, k) => (net.guide = guides[k]));
  const [across, up] = [router.shares(0, 1), router.shares(1, 1)];
  const shares = across.map((share, bin) => Math.max(share, up[bin]));
  const { origin, pitch } = grid.tracks;
  // Bins at a macro may have hardly a track, so the peak is taken where the cells' pins are.
  const inRows = nets.flatMap(({ terminals }) => terminals.find(({ accesses }) => accesses[0].landing) ?? []);
  const atPins = Float32Array.from(inRows, ({ x0, y0 }) => shares[router.binAt(x0, y0)]).sort();
  const peak = atPins.length < FEW_NETS ? 0 : atPins[Math.floor(0.9 * atPins.length)];
  return { origin, bin: { x: BIN * pitch.x, y: BIN * pitch.y }, columns: router.columns, shares, peak };
}

/** A track counts from the middle of one bin to that of the next, and for half as much if it is broken there. */
function countTracks({ columns, rows, area, moves, tracks }: Grid, router: GlobalRouter): void {
  tracks.layers.forEach(({ rules: { horizontal } }, level) => {
    const [move, step, across] = horizontal ? [EAST, 1, columns] : [NORTH, columns, 1];
    const [length, count] = horizontal ? [columns, rows] : [rows, columns];
    for (let first = 0; first + BIN < length; first += BIN) {
      const [from, to] = [first + BIN / 2, Math.min(length - 1, first + BIN + BIN / 2)];
      for (let track = 0; track < count; track++) {
        let open = 0;
        for (let node = level * area + track * across + from * step, left = to - from; left > 0; left--, node += step)
          if (moves[node] & move) open++;
        const bin = horizontal ? router.binAt(first, track) : router.binAt(track, first);
        router.capacities[2 * bin + Number(!horizontal)] += open === to - from ? 1 : open / (to - from) / 2;
      }
    }
  });
}

// The channels style with three metals or more. The slices stand as in DPLAYOUT, but the wires run over the cells, and a
// channel or a feed-through is opened only where the global router finds that they do not fit there.
import { groupBy, indices, sum } from '../../base/collections';
import { Random } from '../../base/random';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { datapathsOf, logicCells } from '../../db/queries';
import { lengthForPorts } from '../floorplan/ports';
import type { Pass, PassContext } from '../pass';
import { anneal } from '../place/anneal';
import { commitInOwnDie } from '../place/commit';
import { estimateCongestion, peakOf, TOLERATED_CONGESTION } from '../place/congestion';
import { packRows } from '../place/legalise';
import { evenPadding } from '../place/padding';
import { type Arrangement, type Problem, problemOf, sitesOf } from '../place/problem';
import { GAP, stackSlices } from './abut';
import { rolesOf, usualSide } from './roles';
import type { SignalRoles } from './slice-graph';

const MOST_OPENINGS = 8;
/** A row is judged by what this share of its cells stay under. */
const ROW_SHARE = 0.9;
/** Cold enough that the slices keep their places and their order. */
const SETTLING = { heat: 0.15, movesPerCell: 96, reach: 2.5 };

export const stackOverCells: Pass = {
  name: 'channels',
  step: 'place',
  needs: [],
  ensures: ['floorplanned', 'placed', 'legal'],
  run(db, context) {
    const { options, progress, metrics } = context;
    const { site } = db.process;
    const { merge = true, widthFactor } = options.channels ?? {};
    const cells = logicCells(db);
    const datapaths = options.regularity ? datapathsOf(db, cells) : [];
    const roles = rolesOf(db, options);
    const pads = evenPadding(cells, db.process, options.utilisation);
    const widths = pads.map((pad, cell) => pad + sitesOf(cells[cell].macro, db.process));
    const sitesPerRow = ((options.aspect ?? 1) * site.height) / site.width;
    const rows = stackSlices(db, cells, datapaths, widths, roles, { merge, widthFactor, sitesPerRow }).reverse();
    const sites = rows.reduce(
      (most, row) =>
        Math.max(
          most,
          sum(row, (cell) => (cell === GAP ? 1 : widths[cell])),
        ),
      0,
    );
    sendPortsToTheirSides(db, roles, sites * site.width, rows.length * site.height, options.metalCount);
    const problem = problemOf(db, cells, pads);
    const stacked = inRows(problem, rows, sites);
    const onStep = (done: number): void => progress.report('Placing', 0.4 * done);
    if (merge) anneal(problem, stacked, { ...SETTLING, onStep }, new Random(options.seed));
    commitInOwnDie(
      db,
      cells,
      { problem, arrangement: opened(db, cells, problem, stacked, context) },
      options.metalCount,
    );
    metrics.strategy = datapaths.length > 0 ? 'slices' : 'general';
  },
};

/** Where a side is too short for that, the ports go to whichever is nearest. */
function sendPortsToTheirSides(
  db: Database,
  roles: SignalRoles,
  width: number,
  height: number,
  metalCount: number,
): void {
  const mark = db.mark();
  for (const { id, wish, special, direction, net } of db.ports.all())
    if (!wish && !special && !db.nets.get(net).supply)
      db.updatePort(id, { wish: { side: usualSide(direction, roles.isControl(net)) } });
  const needed = lengthForPorts(db, metalCount);
  if (needed.x > width || needed.y > height) db.undo(mark);
}

/** Each row is spread evenly over the length of the longest. */
function inRows(problem: Problem, rows: number[][], sites: number): Arrangement {
  const width = (cell: number): number => (cell === GAP ? 1 : problem.widths[cell]);
  const xs = new Float64Array(problem.widths.length);
  for (const row of rows) {
    const stretch = (problem.siteWidth * sites) / sum(row, width);
    row.reduce((edge, cell) => {
      if (cell !== GAP) xs[cell] = (edge + width(cell) / 2) * stretch;
      return edge + width(cell);
    }, 0);
  }
  return packRows(
    problem,
    rows.map((row) => row.filter((cell) => cell !== GAP)),
    sites,
    xs,
  );
}

/**
 * Too much sideways wire over a row opens a channel beside it, and too much upright wire opens feed-throughs in all rows.
 * A channel is whole rows of fill, so that wells and rails go on through it.
 */
function opened(
  db: Database,
  cells: Instance[],
  problem: Problem,
  stacked: Arrangement,
  context: PassContext,
): Arrangement {
  const { widths, siteWidth, rowHeight } = problem;
  const byRow = groupBy(indices(cells.length), (cell) => stacked.row[cell]);
  const middlesOf = ({ site }: Arrangement): Float64Array =>
    Float64Array.from(site, (from, cell) => (from + widths[cell] / 2) * siteWidth);
  // The rows that each row of cells has to itself, and how much longer than at first all are.
  let heights = indices(stacked.rows).map(() => 1);
  let stretch = 1;
  for (let round = 0; ; round++) {
    const rows: number[][] = indices(Math.round(sum(heights, (height) => height))).map(() => []);
    heights.reduce((below, height, row) => {
      rows[Math.min(rows.length - 1, Math.floor(below + height / 2))].push(...(byRow.get(row) ?? []));
      return below + height;
    }, 0);
    const xs = middlesOf(stacked).map((x) => x * stretch);
    const arrangement = {
      ...packRows(problem, rows, Math.round(stacked.sites * stretch), xs),
      mirrored: stacked.mirrored,
    };
    const ys = Float64Array.from(arrangement.row, (row) => (row + 0.5) * rowHeight);
    const [across, up] = estimateCongestion(
      problem,
      arrangement,
      { xs: middlesOf(arrangement), ys },
      db.process,
      context,
    ).map((all) => all.map((share, cell) => share * (context.metrics.knots.get(cells[cell].id) ?? 1)));
    if (round === MOST_OPENINGS || Math.max(peakOf(across), peakOf(up)) <= TOLERATED_CONGESTION) return arrangement;
    heights = heights.map((height, row) => {
      const shares = Float64Array.from(byRow.get(row) ?? [], (cell) => across[cell]).sort();
      return Math.max(1, height * Math.max(1, shares.at(Math.floor(ROW_SHARE * shares.length)) ?? 1));
    });
    stretch *= Math.max(1, peakOf(up));
  }
}

import { indices, minBy, sum } from '../../base/collections';
import type { DatapathMatrix } from '../../db/queries';
import { anneal } from './anneal';
import { type Band, bandAndLane, type BandShape, type Effort, type Matrix, placeBand } from './band';
import { HpwlCost } from './hpwl-cost';
import { packRows } from './legalise';
import { type Arrangement, type Problem, totalSites } from './problem';

/** Below this share of the area, the slices are too few to lay the floor out by. */
const LEAST_REGULAR_SHARE = 0.6;
const SHAPES_TRIED = 4;
/** A band is small, and every slice gains by what is found for it, so the best shape is annealed this many times longer. */
const FINAL_EFFORT = 8;
/** In row heights. */
const LONG_SLICE = 24;
/** Moves a cell. */
const GLUE_MOVES = 400;

export interface AspectRange {
  least: number;
  most: number;
}

/** Places the datapath band by band and fits the glue around it. Returns nothing where there is too little to go by. */
export function placeSliced(
  problem: Problem,
  datapaths: DatapathMatrix[],
  aspects: AspectRange,
  work: Effort,
): Arrangement | undefined {
  const matrix = matrixOf(problem, datapaths);
  if (!matrix) return undefined;
  const bandOf = (shape: BandShape, share: number): Band =>
    placeBand(problem, matrix, shape, { ...work, effort: share * work.effort });
  const trials = bandShapes(problem, matrix, aspects).map((shape) => bandOf(shape, 1));
  const first = minBy(trials, ({ cost }) => cost);
  if (!first) return undefined;
  const second = bandOf(first.shape, FINAL_EFFORT);
  return bestWithGlue(problem, matrix, second.cost < first.cost ? second : first, aspects, work);
}

/** Tries the glue in rows of its own and to either side, and anneals it where that looks best. */
function bestWithGlue(
  problem: Problem,
  matrix: Matrix,
  band: Band,
  aspects: AspectRange,
  { effort, random, onStep }: Effort,
): Arrangement | undefined {
  const glueSites = sum(problem.widths.keys(), (cell) => (matrix.stages[cell] < 0 ? problem.widths[cell] : 0));
  const wholeRows = glueSites / band.arrangement.sites;
  const frozen = Uint8Array.from(matrix.stages, (stage) => Number(stage >= 0));
  const area = ({ rows, sites }: Arrangement): number => rows * sites;
  const candidates = [...new Set([0, Math.floor(wholeRows), Math.ceil(wholeRows)])]
    .flatMap((rows) => [...new Set(rows ? [0, band.count >> 1, band.count] : [0])].map((before) => ({ rows, before })))
    .flatMap(({ rows, before }) =>
      (glueSites ? [false, true] : [false]).map((onLeft) => withGlue(problem, matrix, band, rows, before, onLeft)),
    )
    .filter((arrangement) => fits(problem, arrangement, aspects));
  const least = Math.min(...candidates.map(area));
  const withGlueNets = { ...problem, nets: problem.nets.filter(({ pins }) => pins.some(({ cell }) => !frozen[cell])) };
  const settle = (arrangement: Arrangement): number => {
    anneal(
      withGlueNets,
      arrangement,
      { movesPerCell: effort * GLUE_MOVES, heat: 2, reach: arrangement.rows, frozen, onStep },
      random,
    );
    return new HpwlCost(problem, arrangement).total();
  };
  const compact = candidates.filter((arrangement) => area(arrangement) <= 1.025 * least);
  if (compact.length < 2 && glueSites === 0) return compact.at(0);
  const likely = compact
    .map((arrangement) => ({ arrangement, cost: new HpwlCost(problem, arrangement).total() }))
    .sort((a, b) => a.cost - b.cost);
  return minBy(likely.slice(0, 2), ({ arrangement }) => settle(arrangement))?.arrangement;
}

function fits({ siteWidth, rowHeight }: Problem, { rows, sites }: Arrangement, { least, most }: AspectRange): boolean {
  const aspect = (sites * siteWidth) / (rows * rowHeight);
  return aspect >= least && aspect <= most;
}

/** The well-filled stages of the largest datapath, and of any other over the same bits. */
function matrixOf(problem: Problem, datapaths: DatapathMatrix[]): Matrix | undefined {
  const { widths } = problem;
  const sitesIn = ({ cells }: { cells: Map<number, number> }): number => sum(cells.values(), (cell) => widths[cell]);
  const largest = minBy(datapaths, (datapath) => -sum(datapath.stages, sitesIn));
  if (!largest) return undefined;
  const { firstSlice, sliceCount } = largest;
  const chosen = datapaths
    .filter((datapath) => datapath.firstSlice === firstSlice && datapath.sliceCount === sliceCount)
    .flatMap((datapath) => datapath.stages)
    .filter(({ regular, cells }) => regular && cells.size >= 0.75 * sliceCount);
  if (sum(chosen, sitesIn) < LEAST_REGULAR_SHARE * totalSites(problem)) return undefined;
  const matrix: Matrix = {
    sliceCount,
    stageWidths: [],
    stages: new Int32Array(widths.length).fill(-1),
    slices: new Int32Array(widths.length),
  };
  for (const stage of chosen) {
    const members = [...stage.cells];
    // The odd cell that is wider than its peers is placed as glue, or every slice would pay for it.
    const width = members.map(([, cell]) => widths[cell]).sort((a, b) => a - b)[
      Math.floor(0.75 * (members.length - 1))
    ];
    for (const [slice, cell] of members) {
      if (widths[cell] > width) continue;
      matrix.stages[cell] = matrix.stageWidths.length;
      matrix.slices[cell] = slice - firstSlice;
    }
    matrix.stageWidths.push(width);
  }
  return matrix;
}

/** The simplest bands that give the core a wanted shape and leave few lanes empty. */
function bandShapes(problem: Problem, { sliceCount, stageWidths }: Matrix, { least, most }: AspectRange): BandShape[] {
  const total = totalSites(problem);
  const regularShare = Math.min(1, (sliceCount * sum(stageWidths, (width) => width)) / total);
  const shapes: BandShape[] = [];
  for (let lanes = 1; lanes <= Math.min(sliceCount, 32); lanes++) {
    const count = Math.ceil(sliceCount / lanes);
    if ((count * lanes - sliceCount) / sliceCount > 0.035 + (1 - regularShare) / 2) continue;
    for (let rows = 1; rows <= Math.min(stageWidths.length, 64); rows++) {
      // Glue may go beside the bands or between them, and so widen the core or heighten it.
      const beside = (total * problem.siteWidth) / ((count * rows) ** 2 * problem.rowHeight);
      if (beside < least || beside * regularShare ** 2 > most) continue;
      shapes.push({ lanes, rows, folded: false });
      if (lanes > 1 && count > 2) shapes.push({ lanes, rows, folded: true });
    }
  }
  const complexity = ({ lanes, rows }: BandShape): number => lanes * rows + lanes / 10;
  shapes.sort((a, b) => complexity(a) - complexity(b));
  const simplest = shapes.filter((shape) => complexity(shape) <= 2.5 * complexity(shapes[0])).slice(0, SHAPES_TRIED);
  // A long slice may gain more by lying over several rows than its controls lose by running up several lanes.
  const isLong =
    sum(stageWidths, (width) => width) * problem.siteWidth > LONG_SLICE * problem.rowHeight &&
    simplest.every(({ rows }) => rows === 1);
  const stacked = shapes.filter((shape) => isLong && shape.folded && shape.rows > 1 && !simplest.includes(shape));
  return [...simplest, ...stacked.slice(0, 2)];
}

/** Repeats the band with `glueRows` empty rows below band number `before`; glue that they cannot hold goes to one side. */
function withGlue(
  problem: Problem,
  matrix: Matrix,
  band: Band,
  glueRows: number,
  before: number,
  onLeft: boolean,
): Arrangement {
  const { widths, siteWidth } = problem;
  const { shape, count, arrangement: one } = band;
  const rows = indices(count * shape.rows + glueRows).map((): number[] => []);
  const fills = new Int32Array(rows.length);
  const xs = new Float64Array(widths.length).fill((one.sites * siteWidth) / 2);
  const ys = new Float64Array(widths.length).fill(rows.length / 2);
  const mirrored = new Uint8Array(widths.length);
  const glue: number[] = [];
  const add = (cell: number, row: number): void => {
    rows[row].push(cell);
    fills[row] += widths[cell];
  };
  matrix.stages.forEach((stage, cell) => {
    if (stage < 0) return void glue.push(cell);
    const [index, lane] = bandAndLane(matrix.slices[cell], shape, count);
    const model = lane * matrix.stageWidths.length + stage;
    ys[cell] = index * shape.rows + one.row[model] + (index >= before ? glueRows : 0);
    xs[cell] = (one.site[model] + widths[cell] / 2) * siteWidth;
    mirrored[cell] = one.mirrored[model];
    add(cell, ys[cell]);
  });
  drawGlueToNeighbours(problem, matrix, xs, ys);

  let sites = Math.max(one.sites, Math.ceil(totalSites(problem) / rows.length));
  const sliceFills = fills.slice();
  for (const cell of glue.sort((a, b) => widths[b] - widths[a])) {
    sites = Math.max(sites, fills.reduce((a, b) => Math.min(a, b)) + widths[cell]);
    const row = minBy(rows.keys(), (other) =>
      fills[other] + widths[cell] > sites ? Infinity : Math.abs(other - ys[cell]),
    )!;
    // In a full band the glue keeps to the side, so that the stages stay in line.
    if (sliceFills[row] + widths[cell] > one.sites) xs[cell] += (onLeft ? -2 : 2) * sites * siteWidth;
    add(cell, row);
  }
  const shift = onLeft ? (sites - one.sites) * siteWidth : 0;
  return {
    ...packRows(
      problem,
      rows,
      sites,
      xs.map((x) => x + shift),
    ),
    mirrored,
  };
}

/** Moves each glue cell, again and again, to the mean of its nets' centres. */
function drawGlueToNeighbours({ nets }: Problem, { stages }: Matrix, xs: Float64Array, ys: Float64Array): void {
  const mixed = nets.filter(({ pins }) => pins.some(({ cell }) => stages[cell] < 0));
  const totals = new Float64Array(3 * xs.length);
  for (let round = 0; round < 12; round++) {
    totals.fill(0);
    for (const { pins } of mixed) {
      const x = sum(pins, ({ cell }) => xs[cell]) / pins.length;
      const y = sum(pins, ({ cell }) => ys[cell]) / pins.length;
      for (const { cell } of pins) {
        totals[3 * cell] += x;
        totals[3 * cell + 1] += y;
        totals[3 * cell + 2]++;
      }
    }
    stages.forEach((stage, cell) => {
      if (stage >= 0 || totals[3 * cell + 2] === 0) return;
      xs[cell] = totals[3 * cell] / totals[3 * cell + 2];
      ys[cell] = totals[3 * cell + 1] / totals[3 * cell + 2];
    });
  }
}

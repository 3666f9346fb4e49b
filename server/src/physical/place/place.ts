import { clamp, indices, sum } from '../../base/collections';
import { orientation } from '../../base/geometry';
import type { Progress } from '../../base/progress';
import { Random } from '../../base/random';
import type { Layout, PlacedCell, Row } from '../../db/layout';
import type { Process } from '../../db/process';
import type { Macro } from '../../db/technology';
import type { Netlist } from '../../frontend/netlist';
import type { Regularity } from '../../regularity/regularity';
import { fillRows, insertTaps, tapsInRow } from '../floorplan/fill';
import { placePorts } from '../floorplan/ports';
import { margins, powerGrid } from '../power/grid';
import { anneal } from './anneal';
import { estimateCongestion, peakOf } from './congestion';
import { placeGlobally } from './global';
import { HpwlCost } from './hpwl-cost';
import { legalise } from './legalise';
import type { PlaceOptions } from './options';
import { inflatedPadding, evenPadding } from './padding';
import { type Arrangement, type Floor, type Problem, problemOf, sitesOf, totalSites } from './problem';
import { type AspectRange, placeSliced } from './sliced';

export interface Design {
  netlist: Netlist;
  process: Process;
  /** The footprint of each of the netlist's types. */
  macros: Macro[];
  regularity?: Regularity;
}

export interface Placement {
  layout: Layout;
  /** Whether the slices laid out the floor, or the general placer did better. */
  strategy: 'slices' | 'general';
  /** Whether cells were given more room than asked for, to let the wires through. */
  inflated: boolean;
}

/** Refining a legalised placement has not been seen to shorten it to less than this. */
const BEST_REFINEMENT = 0.72;
/** The slices must win by this much, so that they still win once both are routed. */
const WINNING_MARGIN = 0.98;
const MOST_EXTRA_AREA = 1.03;
const SLACK = 1.008;
const MOST_INFLATIONS = 4;
const TOLERATED_CONGESTION = 1.06;
/** A design smaller than this is placed before anyone would look at a draft. */
const LEAST_CELLS_FOR_A_DRAFT = 1000;
const DRAFT_EFFORT = 0.1;

/** A legal placement as general logic, which is where annealing starts. */
interface Start {
  problem: Problem;
  arrangement: Arrangement;
  inflated: boolean;
}

/**
 * Places the design in rows both by its slices and as general logic, and keeps the one with the shorter wires.
 * `onDraft` first sees a quick placement of a large design, which has no effect on the result.
 */
export function place(
  design: Design,
  options: PlaceOptions,
  progress: Progress,
  onDraft?: (draft: Placement) => void,
): Placement {
  const wantsDraft = onDraft !== undefined && design.netlist.cellCount >= LEAST_CELLS_FOR_A_DRAFT;
  const sliced = wantsDraft && slicedDraft(design, options, progress);
  if (sliced) onDraft(sliced);
  const random = new Random(options.seed);
  const start = spread(design, options, random, progress);
  if (wantsDraft && !sliced)
    onDraft({
      layout: layoutOf(design, start.problem, start.arrangement, options),
      strategy: 'general',
      inflated: start.inflated,
    });
  return refineBoth(design, options, start, random, progress);
}

function slicedDraft(design: Design, options: PlaceOptions, progress: Progress): Placement | undefined {
  const { netlist, macros, process, regularity } = design;
  const problem = problemOf(netlist, macros, process, options, evenPadding(design, options.utilisation));
  const work = { effort: DRAFT_EFFORT, random: new Random(options.seed), onStep: () => progress.report('Placing', 0) };
  const sliced = regularity && placeSliced(problem, regularity, aspectsOf(options), work);
  return sliced && { layout: layoutOf(design, problem, sliced, options), strategy: 'slices', inflated: false };
}

function aspectsOf({ aspect }: PlaceOptions): AspectRange {
  return aspect ? { least: aspect / 1.25, most: aspect * 1.25 } : { least: 0.5, most: 2 };
}

function spread(design: Design, options: PlaceOptions, random: Random, progress: Progress): Start {
  const { netlist, macros, process } = design;
  let pads = evenPadding(design, options.utilisation);
  for (let round = 0; ; round++) {
    const problem = problemOf(netlist, macros, process, options, pads);
    const floor = floorFor(problem, options.aspect ?? 1);
    const spots = placeGlobally(problem, floor, random, progress);
    const congestion = estimateCongestion(problem, floor, spots, process, options);
    if (round === MOST_INFLATIONS || peakOf(congestion) <= TOLERATED_CONGESTION)
      return { problem, arrangement: legalise(problem, floor, spots), inflated: round > 0 };
    pads = inflatedPadding(pads, problem.widths, congestion);
  }
}

function refineBoth(
  design: Design,
  options: PlaceOptions,
  general: Start,
  random: Random,
  progress: Progress,
): Placement {
  const { netlist, macros, process } = design;
  const { inflated } = general;
  const onStep = (done: number): void => progress.report('Placing', 0.4 + 0.6 * done);
  const refine = (problem: Problem, arrangement: Arrangement, heat: number, moves: number, own: Random): number =>
    anneal(problem, arrangement, { movesPerCell: moves, heat, reach: 2.5, onStep }, own);

  // Slices need like cells to be of like width, so here the same room is shared out evenly.
  const sites = sum(netlist.cellTypes, (type) => sitesOf(macros[type], process));
  const even = inflated
    ? problemOf(netlist, macros, process, options, evenPadding(design, sites / totalSites(general.problem)))
    : general.problem;
  const ownRandom = new Random(options.seed);
  const work = { effort: 1, random: ownRandom, onStep: () => onStep(0) };
  const sliced = design.regularity && placeSliced(even, design.regularity, aspectsOf(options), work);
  const area = ({ rows, sites: length }: Floor): number => rows * length;
  const slicedCost =
    sliced && area(sliced) <= MOST_EXTRA_AREA * area(general.arrangement)
      ? refine(even, sliced, 0.06, 48, ownRandom)
      : Infinity;

  const hopeless = slicedCost < BEST_REFINEMENT * new HpwlCost(general.problem, general.arrangement).total();
  const generalCost = hopeless
    ? Infinity
    : refine(general.problem, general.arrangement, 0.45, movesPerCell(netlist.cellCount), random);
  return sliced && slicedCost < WINNING_MARGIN * generalCost
    ? { layout: layoutOf(design, even, sliced, options), strategy: 'slices', inflated }
    : { layout: layoutOf(design, general.problem, general.arrangement, options), strategy: 'general', inflated };
}

function movesPerCell(count: number): number {
  return clamp(6e6 / count, 72, 360);
}

function floorFor(problem: Problem, aspect: number): Floor {
  const total = totalSites(problem);
  const rows = clamp(
    Math.round(Math.sqrt((total * problem.siteWidth) / (aspect * problem.rowHeight))),
    1,
    problem.widths.length,
  );
  return {
    rows,
    sites: problem.widths.reduce((least, width) => Math.max(least, width), Math.ceil((total * SLACK) / rows)),
  };
}

function layoutOf(
  { netlist, process, macros }: Design,
  problem: Problem,
  arrangement: Arrangement,
  options: PlaceOptions,
): Layout {
  const { site, tap } = process;
  const { layerCount } = options;
  const { x, y } = margins(process, layerCount);
  const taps = tapsInRow(process, arrangement.sites * site.width);
  const sites = arrangement.sites + (tap ? taps * sitesOf(tap, process) : 0);
  const core = { x0: x, y0: y, x1: x + sites * site.width, y1: y + arrangement.rows * site.height };
  const die = { x0: 0, y0: 0, x1: core.x1 + x, y1: core.y1 + y };
  const rows = indices(arrangement.rows).map((row): Row => ({
    x,
    y: y + row * site.height,
    sites,
    upsideDown: row % 2 === 1,
  }));
  const cells = netlist.cellNames.map((name, cell): PlacedCell => {
    const macro = macros[netlist.cellTypes[cell]];
    const row = rows[arrangement.row[cell]];
    const inset = (problem.widths[cell] - sitesOf(macro, process)) >> 1;
    const how = orientation(arrangement.mirrored[cell] === 1, row.upsideDown);
    return { name, macro, x: x + (arrangement.site[cell] + inset) * site.width, y: row.y, orientation: how, cell };
  });
  const tapped = cells.concat(insertTaps(process, rows, cells, taps));
  const { supplies, ports } = powerGrid(process, die, core, rows);
  const layout = {
    netlist,
    process,
    layerCount,
    die,
    core,
    rows,
    cells: tapped.concat(fillRows(process, rows, tapped)),
    ports,
    supplies,
  };
  return { ...layout, ports: [...placePorts(layout, options.ports), ...ports] };
}

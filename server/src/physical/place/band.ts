/**
 * A datapath is one band repeated upward: a few slices side by side over a few rows. Placing that band once places
 * every slice, which is Nijssen's reduction of the problem to the order of one slice's stages.
 */
import { getOrMake, groupBy, indices, sum } from '../../base/collections';
import type { Random } from '../../base/random';
import { anneal } from './anneal';
import { legalise } from './legalise';
import { type Arrangement, LEFT_OR_RIGHT, type PinSite, type Problem, type ProblemNet } from './problem';

/** For each cell of a small band; those of a larger one get up to twelve times as many. */
const BAND_MOVES = 120;

/** The cells that are placed by slice and stage, both counted from 0; the others have stage -1. */
export interface Matrix {
  sliceCount: number;
  stageWidths: number[];
  stages: Int32Array;
  slices: Int32Array;
}

export interface BandShape {
  /** Slices side by side. */
  lanes: number;
  rows: number;
  /** Folded lanes run up and down in turn; otherwise neighbouring bits share a band. */
  folded: boolean;
}

export interface Band {
  shape: BandShape;
  count: number;
  /** Its cells are the stages of lane 0, then those of lane 1, and so on. */
  arrangement: Arrangement;
  /** The wire length of all bands together, glue aside. */
  cost: number;
}

export function bandAndLane(slice: number, { lanes, folded }: BandShape, count: number): [number, number] {
  if (!folded) return [Math.floor(slice / lanes), slice % lanes];
  const lane = Math.floor(slice / count);
  return [lane % 2 ? count - 1 - (slice % count) : slice % count, lane];
}

export interface Effort {
  /** A multiple of the usual number of moves. */
  effort: number;
  random: Random;
  /** Called now and then, and may throw to cancel. */
  onStep: () => void;
}

export function placeBand(
  problem: Problem,
  matrix: Matrix,
  shape: BandShape,
  { effort, random, onStep }: Effort,
): Band {
  const count = Math.ceil(matrix.sliceCount / shape.lanes);
  const stageCount = matrix.stageWidths.length;
  const widths = Int32Array.from(indices(shape.lanes).flatMap(() => matrix.stageWidths));
  const one: Problem = { ...problem, widths, nets: repeatingNets(problem, matrix, shape, count) };
  const sites = Math.ceil(sum(widths, (width) => width) / shape.rows);

  // Stages are numbered outward from the seed, which is a fair order to start from.
  const fraction = (cell: number): number => {
    const lane = Math.floor(cell / stageCount);
    const within = (cell % stageCount) / stageCount;
    return (lane + (lane % 2 ? 1 - within : within)) / shape.lanes;
  };
  const xs = Float64Array.from(widths, (_, cell) => fraction(cell) * sites * problem.siteWidth);
  const arrangement = legalise(one, { rows: shape.rows, sites }, { xs, ys: xs.map(() => random.next()) });
  const length = (arrangement.sites * problem.siteWidth) / problem.rowHeight;
  const movesPerCell = effort * BAND_MOVES * Math.min(12, 2 + widths.length / 10);
  const cost = anneal(
    one,
    arrangement,
    { movesPerCell, heat: Math.max(1, length / 8), reach: Math.max(2, length), onStep },
    random,
  );
  return { shape, count, arrangement, cost: count * cost + controlLength(problem, matrix, shape, count) };
}

interface BandPin extends PinSite {
  band: number;
}

function bandPins({ pins }: ProblemNet, matrix: Matrix, shape: BandShape, count: number): BandPin[] {
  return pins.flatMap((pin) => {
    if (matrix.stages[pin.cell] < 0) return [];
    const [band, lane] = bandAndLane(matrix.slices[pin.cell], shape, count);
    return [{ ...pin, band, cell: lane * matrix.stageWidths.length + matrix.stages[pin.cell] }];
  });
}

function isControl(pins: BandPin[], count: number): boolean {
  return pins.length > 3 && new Set(pins.map(({ band }) => band)).size >= Math.max(3, count / 2);
}

/** The part of the control nets that no order of the stages changes: one wire up through the bands. */
function controlLength(problem: Problem, matrix: Matrix, shape: BandShape, count: number): number {
  const controls = problem.nets.filter(
    (net) => net.pins.length > 3 && isControl(bandPins(net, matrix, shape, count), count),
  );
  return controls.length * count * shape.rows * problem.rowHeight;
}

/** The nets as one band sees them, each weighted by the share of the bands that have it. */
function repeatingNets(problem: Problem, matrix: Matrix, shape: BandShape, count: number): ProblemNet[] {
  const { rowHeight } = problem;
  const height = shape.rows * rowHeight;
  const patterns = new Map<string, ProblemNet>();
  const add = (pins: BandPin[], exits: number, cap?: number): void => {
    if (pins.length < (exits ? 1 : 2)) return;
    const lowest = pins.reduce((least, { band }) => Math.min(least, band), Infinity);
    const key = `${exits} ${cap} ${pins
      .map(({ cell, x, band }) => `${cell}:${x}:${band - lowest}`)
      .sort()
      .join()}`;
    getOrMake(patterns, key, () => ({
      // With an odd number of rows every other band is upside down, so a pin's height is taken as its average.
      pins:
        shape.rows % 2
          ? pins.map(({ cell, x, low, high }) => ({
              cell,
              x,
              low: (rowHeight + low - high) / 2,
              high: (rowHeight + high - low) / 2,
            }))
          : pins,
      lifts: pins.map(({ band }) => (band - lowest) * height),
      weight: 0,
      exits,
      cap,
    })).weight += 1 / count;
  };
  for (const net of problem.nets) {
    const pins = bandPins(net, matrix, shape, count);
    if (isControl(pins, count)) for (const inBand of groupBy(pins, ({ band }) => band).values()) add(inBand, 0, height);
    else
      add(pins, (net.anchor ? { left: 1, right: 2, bottom: 0, top: 0 }[net.anchor.side] : net.exits) & LEFT_OR_RIGHT);
  }
  return [...patterns.values()];
}

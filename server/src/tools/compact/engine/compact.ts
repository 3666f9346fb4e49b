// Leaf-cell compaction: Bamji, "A Design by Example Regular Structure Generator", chapter 6, which only proposes it.
// We depart from it in three ways: cells that meet through others are constrained too (neighbours.ts); the first pass
// leaves room at corners for the second; and where cells are turned by a quarter, x and y are one program.
import type { Highs } from 'highs';
import { greatestDivisor } from '../../../base/arithmetic';
import { sum } from '../../../base/collections';
import { bounds, closerThan, type Rect } from '../../../base/geometry';
import { mapRect, MATRICES } from '../../../base/isometry';
import type { Progress } from '../../../base/progress';
import type { Fits } from '../../rsg/engine/fits';
import type { Placed } from '../../rsg/engine/meetings';
import type { Fault, Sizes } from './constraints';
import type { Deck, GapRule } from './deck';
import { boxesIn, isPitch, type Library } from './library';
import { overlaps, uncovered, type View } from './measures';
import { Neighbours } from './neighbours';
import { AXES, type Axis } from './outline';
import { isBroken, Pass } from './pass';
import type { Problem } from './program';
import { scan } from './scan';
import { type Resizing, resizings } from './transistors';
import { type Chain, Unknowns, upright } from './unknowns';

const MOST_ROUNDS = 4;

export interface CompactOptions {
  frozen: Set<string>;
  sized: Map<string, Sizes>;
  /** How often each interface is expected in a layout. */
  weights: number[];
  /** Transistors keep at least this multiple of their size in the sample. */
  gateScale: number;
  /** The instances of each design that must keep the rules. */
  designs: Placed[][];
}

export interface Compaction {
  library: Library;
  /** The rules that the result still breaks, as within a frozen cell. */
  faults: Fault[];
  /** Enclosures that the sample's cells lack altogether, and that some other cell may supply. */
  bare: Fault[];
  resized: Resizing[];
  fits: Fits;
  constraints: number;
}

/** Throws a `Refusal` if the rules cannot be met. */
export function compact(
  sample: Library,
  deck: Deck,
  options: CompactOptions,
  highs: Highs,
  progress: Progress,
): Compaction {
  const { sized, weights } = options;
  const frozen = new Set(options.frozen);
  for (const { name, calls } of sample.cells.toReversed())
    if (frozen.has(name)) for (const { cell } of calls) frozen.add(cell);
  const original = new Unknowns(sample, frozen);
  const neighbours = new Neighbours(original, deck, options.designs, progress);
  const grid = original.values.filter((_, k) => original.axes[k] === undefined).reduce(greatestDivisor, deck.lambda);
  const turns = [...sample.joints.map(({ placement }) => placement), ...sample.cells.flatMap(({ calls }) => calls)];
  const isTurned = turns.some(({ orientation }) => MATRICES[orientation][0] === 0);
  const problemOf = (library: Library, axes: Axis[]): Problem => ({
    unknowns: new Unknowns(library, frozen),
    deck,
    axes,
    grid,
    weights,
  });

  let library = sample;
  let constraints = 0;
  let faults: Fault[] = [];
  let kept = new Set<Chain>();
  for (let round = 0, cost = Infinity; round < MOST_ROUNDS; round++) {
    const tick = (): void => progress.report('Compacting', round / MOST_ROUNDS);
    const gateScale = round === 0 ? options.gateScale : Math.sign(options.gateScale);
    const share = round === 0 ? neighbours.drawnRules.share : 1;
    for (const axes of isTurned ? [[...AXES]] : AXES.map((axis) => [axis])) {
      const settled = !isTurned && (round > 0 || axes[0] === 1);
      const pass = new Pass(problemOf(library, axes), neighbours, { sized, settled, gateScale, share }, tick);
      library = pass.solve(highs);
      constraints = Math.max(constraints, pass.constraints.all.length);
    }
    const before = cost;
    cost = weightedSize(library, weights);
    if (cost < before && round < MOST_ROUNDS - 1) continue;
    const problem = problemOf(library, [...AXES]);
    const check = new Pass(problem, neighbours, { sized, settled: true, gateScale: 0, share: 1 }, tick);
    kept = check.chains;
    faults = check.constraints.all.filter(
      (constraint) => constraint.rule && isBroken(constraint, problem.unknowns.values),
    );
    if (faults.every(({ cells }) => cells.every((cell) => frozen.has(cell)))) break;
  }
  const result = new Unknowns(library, frozen);
  return {
    library,
    faults: [...faults, ...flawsOf([...neighbours.shown, ...neighbours.usedIn(sample)], original, deck, overlaps)],
    bare: flawsOf(neighbours.shown, original, deck, uncovered),
    resized: resizings(original, result, neighbours.shown, deck),
    fits: fitsOf([...kept], result, neighbours),
    constraints,
  };
}

function flawsOf(chains: Chain[], sample: Unknowns, deck: Deck, find: (view: View, deck: Deck) => GapRule[]): Fault[] {
  return chains.flatMap((chain) => {
    const instances = sample.instancesOf(chain);
    const cells = instances.map(({ cell }) => cell);
    return find(scan(sample.edgesOf(instances, 0), deck.regions), deck).map(({ name }) => ({ rule: name, cells }));
  });
}

function fitsOf(chains: Chain[], result: Unknowns, neighbours: Neighbours): Fits {
  const { library } = result;
  const groups = [
    ...chains.map((chain) => result.instancesOf(chain)),
    ...neighbours.designs.flatMap(({ doubled }) => [...doubled].map((cell) => [upright(cell), upright(cell)])),
  ];
  const boxes = boxesIn(library);
  const boxOf = ({ cell, at }: Placed): Rect => mapRect(at, boxes.get(cell)!);
  const joined = [...new Set(library.joints.flatMap(({ from, to }) => [from, to]))];
  return {
    reaches: joined.flatMap((a, k) =>
      joined.slice(k).map((b) => ({ cells: [a, b], distance: neighbours.reach(a, b) })),
    ),
    pairs: groups
      .flatMap((group) => group.flatMap((a, k) => group.slice(k + 1).map((b): [Placed, Placed] => [a, b])))
      .filter(([a, b]) => closerThan(boxOf(a), boxOf(b), neighbours.reach(a.cell, b.cell))),
  };
}

/** The part of the cost that decides whether another round is worth its time. */
function weightedSize(library: Library, weights: number[]): number {
  const boxes = boxesIn(library);
  return sum(library.joints.entries(), ([k, joint]) => {
    const { from, to, placement } = joint;
    const { x0, y0, x1, y1 } = bounds([boxes.get(from)!, mapRect(placement, boxes.get(to)!)]);
    return (
      weights[k] *
      ((isPitch(joint, 0) ? Math.abs(placement.x) : x1 - x0) + (isPitch(joint, 1) ? Math.abs(placement.y) : y1 - y0))
    );
  });
}

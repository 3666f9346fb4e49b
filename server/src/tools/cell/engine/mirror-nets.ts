import type { Highs } from 'highs';
import { append, minBy, sum } from '../../../base/collections';
import type { Terms } from '../../../base/linear-program';
import { hasBothDiffusions, mirrorImages, wellOverlap } from './mirror-wells';
import { type Axis, pairsOf, type Placement, relationsOf, slack } from './placement';
import { negated, PlacementProgram } from './program';
import { type CellSpec, isSupply, weightOf } from './spec';

const NODE_LIMIT = 40;
const AXES = ['x', 'y'] as const;

/** Where bristles and rails hold a net, along one axis. */
function fixedPins({ bristles, supplies, frame }: CellSpec, net: number, axis: Axis, rows: number): number[] {
  if (axis === 'x' && net === supplies.ground) return [0];
  if (axis === 'x' && net === supplies.power) return [frame.lastColumn];
  return bristles
    .filter((bristle) => bristle.net === net)
    .flatMap(({ side, line }) =>
      axis === 'x'
        ? side === 'across'
          ? []
          : [line]
        : { across: [line], top: [rows], bottom: [0], through: [] }[side],
    );
}

/** A stretch of wire: along one axis, it spans some pins, each a component and its place in `pins`, and some fixed points. */
interface Span {
  axis: Axis;
  weight: number;
  pins: [owner: number, pin: number][];
  fixed: number[];
}

/** Each signal's half perimeter, and a strap from each pin of a supply to its rail. */
function spansOf(spec: CellSpec, { placed, rows }: Placement): Span[] {
  const nets = new Map<number, Span['pins']>();
  placed.forEach(({ pose }, owner) => pose.pins.forEach(({ net }, pin) => append(nets, net, [owner, pin])));
  return [...nets].flatMap(([net, pins]) => {
    const span = (axis: Axis, spanned: Span['pins']): Span => ({
      axis,
      weight: weightOf(spec, net),
      pins: spanned,
      fixed: fixedPins(spec, net, axis, rows),
    });
    return isSupply(spec, net) ? pins.map((pin) => span('x', [pin])) : AXES.map((axis) => span(axis, pins));
  });
}

/** Weighted, in tiles. */
export function netLength(spec: CellSpec, placement: Placement): number {
  const { placed } = placement;
  return sum(spansOf(spec, placement), ({ axis, weight, pins, fixed }) => {
    const places = [...fixed, ...pins.map(([owner, pin]) => placed[owner][axis] + placed[owner].pose.pins[pin][axis])];
    return weight * (Math.max(...places) - Math.min(...places));
  });
}

/**
 * Section III-D.2: mirrors components for the least weighted net length, but not so as to undo the wells' overlap.
 * Past the paper, they also slide within the room that the height leaves them.
 */
export function mirrorForNets(highs: Highs, spec: CellSpec, placement: Placement): Placement {
  const { frame } = spec;
  const { placed, rows } = placement;
  const components = placed.map(({ component }) => component);
  const overlap = wellOverlap(frame, placed);
  const poses = placed.map((one, k) =>
    mirrorImages(one).filter(
      (pose) => !hasBothDiffusions(one) || wellOverlap(frame, placed.with(k, { ...one, pose })) >= overlap,
    ),
  );
  const program = new PlacementProgram(frame, components, poses, rows);
  program.equal([[program.rowPairs, 2]], rows);
  for (const [a, b] of pairsOf(components))
    program.require(minBy(relationsOf(a, b), (relation) => -slack(frame, placed, relation))!);

  for (const { axis, weight, pins, fixed } of spansOf(spec, placement)) {
    const low = program.variable({ max: Math.min(Infinity, ...fixed), cost: -weight });
    const high = program.variable({ min: Math.max(0, ...fixed), cost: weight });
    for (const owner of new Set(pins.map(([one]) => one))) {
      const extreme = (pick: (...places: number[]) => number): Terms =>
        program.at(owner, axis, (pose) =>
          pick(...pins.flatMap(([one, pin]) => (one === owner ? [pose.pins[pin][axis]] : []))),
        );
      program.atLeast([...extreme(Math.min), [low, -1]], 0);
      program.atLeast([[high, 1], ...negated(extreme(Math.max))], 0);
    }
  }
  const start = new Map(program.choices.flatMap((choice, k) => choice.valuesFor(placed[k].pose)));
  const { values } = program.solve(highs, { nodeLimit: NODE_LIMIT, gap: 0.99, start, lean: true });
  const shorter = values && { rows, placed: program.placedAt(values) };
  return shorter && netLength(spec, shorter) < netLength(spec, placement) ? shorter : placement;
}

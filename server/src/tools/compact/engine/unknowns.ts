// Bamji, section 6.3: a cell's edges are unknown once, however often it is placed, and each interface adds its vector.
import { getOrMake, minBy, sum } from '../../../base/collections';
import type { Point } from '../../../base/geometry';
import { compose, IDENTITY, inverse, type Isometry, MATRICES } from '../../../base/isometry';
import type { Terms } from '../../../base/linear-program';
import type { MaskCell } from '../../../formats/masks/masks';
import type { Placed } from '../../rsg/engine/meetings';
import type { Joint, Library } from './library';
import { AXES, type Axis, outlineOf } from './outline';
import type { Edge } from './scan';

/** The variable of a point's x, and that of its y. */
export type Pair = [number, number];

export interface CellEdge extends Edge {
  variable: number;
  /** The variables of the edges that it ends on. */
  ends: Pair;
}

export interface CellUnknowns {
  cell: MaskCell;
  /** By axis. */
  edges: CellEdge[][];
  calls: Pair[];
}

/** One way across an interface. */
export interface Step {
  joint: number;
  forward: boolean;
}

/** A cell, and the interfaces that lead from it to others, one after the other. */
export interface Chain {
  root: string;
  steps: Step[];
}

export interface Instance extends Placed {
  /** Its x and y in terms of the variables. */
  offset: Terms[];
}

/** Lies at `sign` times its variable, from `offset`. */
export interface PlacedEdge extends Edge {
  variable: number;
  sign: number;
  offset: Terms;
  /** The cell that draws it. */
  owner: string;
}

export function negated(terms: Terms): Terms {
  return terms.map(([variable, factor]) => [variable, -factor]);
}

export function termsOf({ variable, sign, offset }: PlacedEdge): Terms {
  return [[variable, sign], ...offset];
}

export function distance(from: PlacedEdge, to: PlacedEdge): Terms {
  return [...termsOf(to), ...negated(termsOf(from))];
}

export function valueOf(terms: Terms, values: ArrayLike<number>): number {
  return sum(terms, ([variable, factor]) => factor * values[variable]);
}

/** Each variable once and in order, so that equal sums look alike. */
export function collected(terms: Terms): Terms {
  const factors = new Map<number, number>();
  for (const [variable, factor] of terms) factors.set(variable, (factors.get(variable) ?? 0) + factor);
  return [...factors].filter(([, factor]) => Math.abs(factor) > 1e-9).sort(([a], [b]) => a - b);
}

/** Which of a turned cell's own axes lies along `axis`, and whether it points the same way. */
export function ownAxis({ orientation }: Isometry, axis: Axis): [Axis, number] {
  const [ofX, ofY] = MATRICES[orientation].slice(2 * axis);
  return ofX === 0 ? [1, ofY] : [0, ofX];
}

/** How far one instance's point of call is from another's, in x and in y. */
export function gapsBetween(a: Instance, b: Instance): Terms[] {
  return AXES.map((axis) => collected([...a.offset[axis], ...negated(b.offset[axis])]));
}

export function upright(cell: string): Instance {
  return { cell, at: IDENTITY, offset: [[], []] };
}

/** The last cell of a chain, and where it lies when the first stands upright at the origin. */
export function endOf({ joints }: Library, { root, steps }: Chain): Placed {
  return steps.reduce((last, step) => beyond(last.at, joints[step.joint], step), { cell: root, at: IDENTITY });
}

export function beyond(at: Isometry, { from, to, placement }: Joint, { forward }: Step): Placed {
  return forward ? { cell: to, at: compose(at, placement) } : { cell: from, at: compose(at, inverse(placement)) };
}

export class Unknowns {
  /** What each variable is now. The first is always 0. */
  readonly values = [0];
  /** The axis of each variable in its own cell; none if it is frozen. */
  readonly axes: (Axis | undefined)[] = [undefined];
  readonly cells = new Map<string, CellUnknowns>();
  readonly joints: Pair[];

  constructor(
    readonly library: Library,
    frozen: Set<string>,
  ) {
    for (const cell of library.cells) {
      const isFrozen = frozen.has(cell.name);
      const outlines = AXES.map((axis) => outlineOf(cell.shapes, axis));
      const corners = AXES.map(() => new Map<string, number>());
      const variables = AXES.map((axis) =>
        outlines[axis].map(({ layer, at, lo, hi }) => {
          // Two edges that meet end to end, where shapes touch at a corner, move as one.
          const variable = getOrMake(corners[axis], `${layer} ${at} ${lo}`, () =>
            this.variable(at, isFrozen ? undefined : axis),
          );
          corners[axis].set(`${layer} ${at} ${hi}`, variable);
          return variable;
        }),
      );
      const edges = AXES.map((axis) =>
        outlines[axis].map((edge, k): CellEdge => {
          const endAt = (level: number): number => corners[1 - axis].get(`${edge.layer} ${level} ${edge.at}`)!;
          return { ...edge, variable: variables[axis][k], ends: [endAt(edge.lo), endAt(edge.hi)] };
        }),
      );
      this.cells.set(cell.name, { cell, edges, calls: cell.calls.map((call) => this.pair(call, isFrozen)) });
    }
    this.joints = library.joints.map(({ placement }) => this.pair(placement, false));
  }

  private variable(value: number, axis?: Axis): number {
    this.axes.push(axis);
    return this.values.push(value) - 1;
  }

  private pair({ x, y }: Point, isFrozen: boolean): Pair {
    return [this.variable(x, isFrozen ? undefined : 0), this.variable(y, isFrozen ? undefined : 1)];
  }

  private shifted({ offset }: Instance, frame: Isometry, by: Pair, factor: number): Terms[] {
    return AXES.map((axis) => {
      const [own, sign] = ownAxis(frame, axis);
      return collected([...offset[axis], [by[own], sign * factor]]);
    });
  }

  across(instance: Instance, step: Step): Instance {
    const { joint, forward } = step;
    const { cell, at } = beyond(instance.at, this.library.joints[joint], step);
    return {
      cell,
      at,
      offset: this.shifted(instance, forward ? instance.at : at, this.joints[joint], forward ? 1 : -1),
    };
  }

  called(instance: Instance, index: number): Instance {
    const { cell, calls } = this.cells.get(instance.cell)!;
    const call = cell.calls[index];
    return {
      cell: call.cell,
      at: compose(instance.at, call),
      offset: this.shifted(instance, instance.at, calls[index], 1),
    };
  }

  instancesOf({ root, steps }: Chain): Instance[] {
    const instances = [upright(root)];
    for (const step of steps) instances.push(this.across(instances[instances.length - 1], step));
    return instances;
  }

  /** The edges across `axis` of the instances and all that they call. */
  edgesOf(instances: Instance[], axis: Axis): PlacedEdge[] {
    const placed: PlacedEdge[] = [];
    const place = (instance: Instance): void => {
      const { cell: owner, at: frame } = instance;
      const { edges, calls } = this.cells.get(owner)!;
      const [own, sign] = ownAxis(frame, axis);
      const [, sideways] = ownAxis(frame, axis === 0 ? 1 : 0);
      const [along, aside] = axis === 0 ? [frame.x, frame.y] : [frame.y, frame.x];
      const offset = instance.offset[axis];
      for (const { layer, at, lo, hi, opens, variable } of edges[own]) {
        placed.push({
          layer,
          at: along + sign * at,
          lo: aside + (sideways > 0 ? lo : -hi),
          hi: aside + (sideways > 0 ? hi : -lo),
          opens: opens === sign > 0,
          variable,
          sign,
          offset,
          owner,
        });
      }
      for (const k of calls.keys()) place(this.called(instance, k));
    };
    instances.forEach(place);
    return placed;
  }

  /** An instance's first and last edge along the axis. Without shapes, its point of call stands for both. */
  endsOf(instance: Instance, axis: Axis): [PlacedEdge, PlacedEdge] {
    const edges = this.edgesOf([instance], axis);
    const offset = instance.offset[axis];
    const origin = {
      layer: 0,
      at: valueOf(offset, this.values),
      lo: 0,
      hi: 0,
      opens: true,
      variable: 0,
      sign: 1,
      offset,
      owner: instance.cell,
    };
    return [minBy(edges, ({ at }) => at) ?? origin, minBy(edges, ({ at }) => -at) ?? origin];
  }
}

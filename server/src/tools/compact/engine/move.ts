import { clamp, minBy } from '../../../base/collections';
import type { Point } from '../../../base/geometry';
import type { MaskLabel } from '../../../formats/masks/masks';
import type { Library } from './library';
import { AXES, boxesOf } from './outline';
import type { CellEdge, CellUnknowns, Pair, Unknowns } from './unknowns';

/** The library with new values for its unknowns. */
export function moved({ library, cells, joints }: Unknowns, values: number[]): Library {
  const point = ([x, y]: Pair): Point => ({ x: values[x], y: values[y] });
  return {
    ...library,
    cells: [...cells.values()].map((own) => {
      const { cell, edges, calls } = own;
      const outline = edges[0].map(({ layer, opens, variable, ends }) => ({
        layer,
        opens,
        at: values[variable],
        lo: values[ends[0]],
        hi: values[ends[1]],
      }));
      return {
        ...cell,
        shapes: boxesOf(outline.filter(({ lo, hi }) => lo < hi)),
        labels: cell.labels.map((label) => ({ ...label, ...labelPlace(label, own, values) })),
        calls: cell.calls.map((call, k) => ({ ...call, ...point(calls[k]) })),
      };
    }),
    joints: library.joints.map((joint, k) => ({ ...joint, placement: { ...joint.placement, ...point(joints[k]) } })),
  };
}

/** The nearest edges on either side of a place, if it lies in or on what they enclose. */
function edgesAround(edges: CellEdge[], along: number, aside: number): CellEdge[] | undefined {
  const level = edges.filter(({ lo, hi }) => lo <= aside && aside <= hi);
  const back = minBy(
    level.filter(({ at, opens }) => at < along || (at === along && opens)),
    ({ at }) => -at,
  );
  const front = minBy(
    level.filter(({ at, opens }) => at > along || (at === along && !opens)),
    ({ at }) => at,
  );
  return back?.opens && front && !front.opens ? [back, front] : undefined;
}

/** A label stays on its shape, or else in its place among the cell's outermost edges. */
function labelPlace(label: MaskLabel, { edges }: CellUnknowns, values: number[]): Point {
  const place = [label.x, label.y];
  const own = edges.map((all) => all.filter(({ layer }) => layer === label.layer));
  const around = AXES.map((axis) => edgesAround(own[axis], place[axis], place[1 - axis]));
  const [x, y] = AXES.map((axis) => {
    const [back, front] = around[axis] ?? [1, -1].map((sign) => minBy(edges[axis], ({ at }) => sign * at));
    if (!back || !front) return place[axis];
    const share = (place[axis] - back.at) / (front.at - back.at);
    return Math.round(values[back.variable] + share * (values[front.variable] - values[back.variable]));
  });
  if (!around[0]) return { x, y };
  const after = own[0].map((edge) => ({
    ...edge,
    at: values[edge.variable],
    lo: values[edge.ends[0]],
    hi: values[edge.ends[1]],
  }));
  if (edgesAround(after, x, y)) return { x, y };
  const [{ variable, ends }] = around[0];
  return { x: values[variable], y: clamp(y, values[ends[0]], values[ends[1]]) };
}

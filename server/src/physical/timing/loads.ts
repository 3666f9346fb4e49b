import { sum } from '../../base/collections';
import { type Constraints, idOf } from '../../formats/sdc/constraints';
import type { RcNetwork } from '../../formats/spef/network';
import type { Driver, Node } from './graph';

/**
 * Reduces a net to the load on its driver, by the first three moments of its admittance, and finds each sink's Elmore
 * delay. `scales` multiply the wire's capacitance, for the late and the early bound.
 */
export function findLoads(
  node: Node,
  network: RcNetwork | undefined,
  constraints: Constraints,
  scales: number[],
): void {
  const given = constraints.netLoads.get(node.net);
  const root =
    node.drivers.length > 0 && given === undefined ? network?.terminals.get(node.drivers[0].terminal) : undefined;
  const { order, parents, resistances } = rooted(network, root);
  const places = node.sinks.map(({ terminal }) => network?.terminals.get(terminal) ?? -1);
  const size = order.length > 0 ? network!.capacitances.length : 0;
  const [first, second, third] = [0, 1, 2].map(() => new Array<number>(size).fill(0));
  const own = ({ pin, terminal }: Driver, k: number): number =>
    pin
      ? pin.capacitance[k]
      : node.sinks.some((sink) => sink.terminal === terminal)
        ? 0
        : (constraints.ports.get(idOf(terminal))?.load[k] ?? 0);
  node.wireCapacitance = given ?? network?.capacitance ?? 0;
  for (let k = 0; k < 4; k++) {
    const scale = scales[k >> 1];
    const total =
      scale * node.wireCapacitance +
      sum(node.sinks, (sink) => sink.capacitance[k]) +
      sum(node.drivers, (one) => own(one, k));
    if (k >= 2 && total === node.loads[k - 2].total) {
      node.loads[k] = node.loads[k - 2];
      for (const { elmore } of node.sinks) elmore[k] = elmore[k - 2];
      continue;
    }
    for (let at = 0; at < size; at++) {
      first[at] = scale * network!.capacitances[at];
      second[at] = third[at] = 0;
    }
    if (size > 0) places.forEach((at, sink) => at >= 0 && (first[at] += node.sinks[sink].capacitance[k]));
    for (let step = order.length - 1; step > 0; step--) {
      const at = order[step];
      const parent = parents[at];
      const r = resistances[at];
      const y1 = first[at];
      first[parent] += y1;
      second[parent] += second[at] - r * y1 * y1;
      third[parent] += third[at] - 2 * r * y1 * second[at] + r * r * y1 * y1 * y1;
    }
    const [y2, y3] = size > 0 ? [second[order[0]], third[order[0]]] : [0, 0];
    node.loads[k] =
      y2 < 0
        ? { total, far: (y2 * y2) / y3, resistance: -(y3 * y3) / (y2 * y2 * y2) }
        : { total, far: 0, resistance: 0 };
    const elmores = third.fill(0);
    for (let step = 1; step < order.length; step++)
      elmores[order[step]] = elmores[parents[order[step]]] + resistances[order[step]] * first[order[step]];
    node.sinks.forEach(({ elmore }, sink) => (elmore[k] = size > 0 && places[sink] >= 0 ? elmores[places[sink]] : 0));
  }
}

/** The nodes from the root outward. A resistor that closes a loop is left out. */
function rooted(
  network: RcNetwork | undefined,
  root: number | undefined,
): Record<'order' | 'parents' | 'resistances', number[]> {
  if (!network || root === undefined) return { order: [], parents: [], resistances: [] };
  const { resistors, capacitances } = network;
  const firsts = capacitances.map(() => -1);
  const nexts: number[] = [];
  resistors.forEach(({ a, b }, k) => {
    nexts.push(firsts[a]);
    firsts[a] = 2 * k;
    nexts.push(firsts[b]);
    firsts[b] = 2 * k + 1;
  });
  const [order, parents, resistances] = [[root], capacitances.map(() => -1), capacitances.slice()];
  for (const at of order)
    for (let end = firsts[at]; end >= 0; end = nexts[end]) {
      const { a, b, resistance } = resistors[end >> 1];
      const other = end & 1 ? a : b;
      if (other === root || parents[other] >= 0) continue;
      parents[other] = at;
      resistances[other] = resistance;
      order.push(other);
    }
  return { order, parents, resistances };
}

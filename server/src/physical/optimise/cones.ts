import { EDGES, LATE, lookUp } from '../../formats/liberty/timing';
import type { Gate, Sink } from '../timing/graph';
import { tableOf } from './forms';
import type { Inlet, Stage } from './stage';
import type { Sweep } from './sweep';
import { applied, INPUTS, MOST_INPUTS } from './truth-tables';

/** A net at the edge of a cone. Its flows are by pair of edges, from there to the cone's root. */
export interface ConeLeaf {
  stage: Stage;
  flows: number[];
  /** Its pins that go when the cone is built anew. */
  sinks: Sink[];
}

/** A gate, with some of the gates that feed it, as one function. */
export interface Cone {
  table: number;
  leaves: ConeLeaf[];
  /** The gates that nothing else needs, the root first. */
  freed: Gate[];
  /** Those that stay for their other sinks, each with the pin that it loses. */
  relieved: { stage: Stage; sink: Sink }[];
  /** What the delays before the root cost its paths. */
  cost: number;
}

/** The gate alone, with each one that feeds it, and with pairs of those. */
export function conesAt(sweep: Sweep, root: Stage): Cone[] {
  if (!isOpen(sweep, root)) return [];
  const open = root.inlets.filter(
    ({ before }) => isOpen(sweep, before!) && root.inlets.filter((one) => one.before === before).length === 1,
  );
  const picks = [[], ...open.flatMap((first, k) => [[first], ...open.slice(0, k).map((second) => [first, second])])];
  return picks.flatMap((pick) => coneOf(root, pick) ?? []);
}

/** Whether a stage is a small gate that is still as the timer saw it. */
function isOpen({ shop }: Sweep, { driver, cell, inlets, isRewired }: Stage): boolean {
  if (!driver?.gate || isRewired || !cell || tableOf(cell) === undefined || inlets.length !== cell.inputs.length)
    return false;
  return inlets.every(({ before }) => before && !before.isRewired) && shop.editor.mayRewire(driver.gate);
}

function coneOf(root: Stage, opened: Inlet[]): Cone | undefined {
  const cone: Cone = { table: 0, leaves: [], freed: [root.driver!.gate!], relieved: [], cost: 0 };
  const leafAt = ({ before, sink }: Inlet, flows: number[], isFreed: boolean): number => {
    let at = cone.leaves.findIndex(({ stage }) => stage === before);
    if (at < 0) at = cone.leaves.push({ stage: before!, flows: [0, 0, 0, 0], sinks: [] }) - 1;
    flows.forEach((flow, pair) => (cone.leaves[at].flows[pair] += flow));
    if (isFreed) cone.leaves[at].sinks.push(sink!);
    return INPUTS[at];
  };
  const functionOf = ({ cell, inlets }: Stage, at: (inlet: Inlet) => number): number =>
    applied(
      tableOf(cell!)!,
      cell!.inputs.map((pin) => at(inlets.find((inlet) => inlet.pin === pin)!)),
    );
  cone.table = functionOf(root, (inlet) => {
    if (!opened.includes(inlet)) return leafAt(inlet, inlet.flows, true);
    const stage = inlet.before!;
    const isFreed = stage.node.sinks.length === 1;
    if (isFreed) cone.freed.push(stage.driver!.gate!);
    else cone.relieved.push({ stage, sink: inlet.sink! });
    return functionOf(stage, (inner) => {
      const flows = [0, 0, 0, 0];
      for (const from of EDGES)
        for (const middle of EDGES) {
          const share = inner.flows[2 * from + middle] / (stage.flow[middle] || 1);
          const arcs = inner.arcs.filter(({ fromEdge, toEdge }) => fromEdge === from && toEdge === middle);
          const delay = Math.max(
            0,
            ...arcs.map((arc) => lookUp(arc.delay, inner.slews[LATE + from], stage.load[middle])),
          );
          for (const to of EDGES) {
            flows[2 * from + to] += share * inlet.flows[2 * middle + to];
            cone.cost += share * inlet.flows[2 * middle + to] * delay;
          }
        }
      return leafAt(inner, flows, isFreed);
    });
  });
  const isSound = cone.leaves.every(({ stage }) => !opened.some(({ before }) => before === stage));
  return isSound && cone.leaves.length <= MOST_INPUTS ? cone : undefined;
}

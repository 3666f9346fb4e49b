import { type Arc, EARLY, four, LATE, lookUp, type Thresholds, type TimingLibrary } from '../../formats/liberty/timing';
import { type Constraints, idOf, type PortSurroundings } from '../../formats/sdc/constraints';
import { gateDelay, wireDelay, wireSlew } from './gate-delay';
import { type Driver, isLive, type Node } from './graph';

const USUAL: Thresholds = { low: 0.2, middle: 0.5, high: 0.8, derate: 1 };
const result = { delay: 0, slew: 0 };

/** Finds the delays of the links into a node, its slews, and the delay and slew at each of its sinks. */
export function findDelays(node: Node, constraints: Constraints, library: TimingLibrary): void {
  const { slew, loads } = node;
  slew[0] = slew[1] = -Infinity;
  slew[2] = slew[3] = Infinity;
  for (const driver of node.drivers) {
    if (!driver.gate) driveFromOutside(driver, node, constraints.ports.get(idOf(driver.terminal)), library);
    for (const link of driver.links) {
      const { delays, from } = link;
      for (let k = 0; k < 8; k++) delays[k] = NaN;
      if (!isLive(link)) continue;
      for (const arc of link.arcs) {
        const { fromEdge, toEdge } = arc;
        const thresholds = driver.gate!.cell!.thresholds[toEdge];
        const pair = 2 * fromEdge + toEdge;
        gateDelay(arc, from.slew[LATE + fromEdge], loads[LATE + toEdge], thresholds, result);
        if (!(delays[pair] >= result.delay)) delays[pair] = result.delay;
        slew[LATE + toEdge] = Math.max(slew[LATE + toEdge], result.slew);
        if (
          from.slew[EARLY + fromEdge] !== from.slew[LATE + fromEdge] ||
          loads[EARLY + toEdge] !== loads[LATE + toEdge]
        )
          gateDelay(arc, from.slew[EARLY + fromEdge], loads[EARLY + toEdge], thresholds, result);
        if (!(delays[4 + pair] <= result.delay)) delays[4 + pair] = result.delay;
        slew[EARLY + toEdge] = Math.min(slew[EARLY + toEdge], result.slew);
      }
    }
  }
  for (let k = 0; k < 4; k++) {
    if (!Number.isFinite(slew[k])) slew[k] = 0;
    for (const sink of node.sinks) {
      sink.delay[k] = wireDelay(sink.elmore[k], slew[k]);
      sink.slew[k] = wireSlew(sink.elmore[k], slew[k], sink.gate?.cell?.thresholds[k & 1] ?? USUAL);
    }
  }
}

/** The arcs of the cell that drives a port for one bound and edge, each with the slew at that cell's input. */
export function outsideArcs(
  port: PortSurroundings | undefined,
  k: number,
  library: TimingLibrary,
): { arc: Arc; slew: number }[] {
  const driver = port?.drivers[k];
  const sets = driver && library.find(driver.cell)?.arcSets;
  const set = sets?.find(({ from, to }) => (driver!.pin ?? to) === to && (driver!.fromPin ?? from) === from);
  return set?.arcs.flatMap((arc) => (arc.toEdge === (k & 1) ? { arc, slew: driver!.slews[arc.fromEdge] } : [])) ?? [];
}

function driveFromOutside(
  driver: Driver,
  { slew, loads }: Node,
  port: PortSurroundings | undefined,
  library: TimingLibrary,
): void {
  driver.delay = four(0);
  for (let k = 0; k < 4; k++) {
    const pick = k < EARLY ? Math.max : Math.min;
    const plain = (port?.resistance[k] ?? 0) * loads[k].total;
    const found = outsideArcs(port, k, library).map(({ arc, slew: given }) => {
      gateDelay(arc, given, loads[k], library.find(port!.drivers[k]!.cell)!.thresholds[k & 1], result);
      // The input delay already holds what the cell takes without a load.
      return { delay: result.delay - lookUp(arc.delay, given, 0), slew: result.slew };
    });
    if (found.length === 0) found.push({ delay: plain, slew: port?.slew[k] || plain });
    driver.delay[k] = pick(...found.map(({ delay }) => delay));
    slew[k] = pick(slew[k], ...found.map((one) => one.slew));
  }
}

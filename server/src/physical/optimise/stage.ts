/** The cost of one net's driver, as sizing and buffering weigh it: delays at their prices, and what is past a limit. */
import { type Arc, lookUp, type TimingCell } from '../../formats/liberty/timing';
import type { Driver, Node, Sink } from '../timing/graph';

/** How much of an output's slew shows in the delay of what follows. It only guards slack; prices use the tables. */
export const SLEW_IN_DELAY = 0.25;
/** In sites, for each share of a limit by which it is passed. It outweighs any cell that would cure that. */
const LIMIT_PRICE = 2000;

/** What a delay or a slew costs in sites a nanosecond, by edge. */
export interface Priced {
  flow: number[];
  slewPrice: number[];
  slack: number;
}

/** One input of a stage. Its lists are by pair of edges. */
export interface Inlet {
  pin: string;
  /** None, for the cell outside a port. */
  sink?: Sink;
  before?: Stage;
  slews: number[];
  arcs: Arc[];
  flows: number[];
  /** How long its delay may be before its paths are among the worst; and no arc is timed where it is NaN. */
  allowances: number[];
}

export interface Stage extends Priced {
  node: Node;
  driver?: Driver;
  /** The driver's cell, which a sweep may have changed since the timer saw it. */
  cell?: TimingCell;
  inlets: Inlet[];
  load: number[];
  /** From the tables alone, by edge. */
  slews: number[];
  /** The most that the tables' slew may be, for its sinks to be within their limit. */
  slewLimit: number;
  capacitanceLimit: number;
  fanoutLimit: number;
  fanout: number;
  /** How much later it has become during this sweep. */
  lag: number;
  /** Its sinks or its driver's inputs have changed, so the graph no longer tells of it. */
  isRewired: boolean;
}

/** What differs from the stage as it is. */
export interface Trial {
  cell?: TimingCell;
  inlets?: Inlet[];
  /** By edge. */
  moreLoad?: number[];
  /** Of the sinks that it would drive, where those are others. */
  sinks?: Pick<Priced, 'flow' | 'slewPrice'> & { fanout: number };
}

export interface Response {
  cost: number;
  /** The part of the cost that is for passing limits. */
  excess: number;
  /** The least of the inlets' allowances that is left. */
  spare: number;
  /** The longest delay, with the share of the slew that follows from it. */
  delay: number;
  slews: number[];
}

const NO_MORE = [0, 0];
const delays = [0, 0, 0, 0];

export function respond(
  stage: Stage,
  { cell = stage.cell, inlets = stage.inlets, moreLoad = NO_MORE, sinks }: Trial = {},
): Response {
  const slews = [0, 0];
  const loads = [Math.max(0, stage.load[0] + moreLoad[0]), Math.max(0, stage.load[1] + moreLoad[1])];
  let [cost, spare, delay] = [0, Infinity, 0];
  for (const { arcs, slews: given, flows, allowances, before } of inlets) {
    delays.fill(-Infinity);
    for (const { fromEdge, toEdge, delay: table, slew } of arcs) {
      const pair = 2 * fromEdge + toEdge;
      if (Number.isNaN(allowances[pair])) continue;
      delays[pair] = Math.max(delays[pair], lookUp(table, given[fromEdge], loads[toEdge]));
      slews[toEdge] = Math.max(slews[toEdge], lookUp(slew, given[fromEdge], loads[toEdge]));
    }
    for (let pair = 0; pair < 4; pair++) {
      if (delays[pair] === -Infinity) continue;
      const share = sinks ? sinks.flow[pair & 1] / (stage.flow[pair & 1] || 1) : 1;
      cost += share * flows[pair] * delays[pair];
      spare = Math.min(spare, allowances[pair] - delays[pair] - (before?.lag ?? 0));
      delay = Math.max(delay, delays[pair]);
    }
  }
  const { slewPrice, fanout } = sinks ?? stage;
  const slew = Math.max(slews[0], slews[1]);
  const pin = stage.driver?.pin && cell?.pins.get(stage.driver.pin.name);
  const excess = excessOf(stage, slew, Math.max(loads[0], loads[1]), fanout, pin);
  const slower = SLEW_IN_DELAY * Math.max(slews[0] - stage.slews[0], slews[1] - stage.slews[1]);
  cost += slewPrice[0] * slews[0] + slewPrice[1] * slews[1] + excess;
  return { cost, excess, spare: spare - slower, delay: delay + SLEW_IN_DELAY * slew, slews };
}

/** The share of a cell's own limit of capacitance that is used. Routing seldom adds more than the rest. */
const CAPACITANCE_SHARE = 0.92;

export function excessOf(
  stage: Stage,
  slew: number,
  load: number,
  fanout: number,
  pin?: { maxCapacitance: number; maxFanout: number },
): number {
  const capacitance = Math.min(stage.capacitanceLimit, CAPACITANCE_SHARE * (pin?.maxCapacitance ?? Infinity));
  const most = Math.min(stage.fanoutLimit, pin?.maxFanout ?? Infinity);
  return (
    LIMIT_PRICE *
    (Math.max(0, slew / stage.slewLimit - 1) + Math.max(0, load / capacitance - 1) + Math.max(0, fanout / most - 1))
  );
}

const arcLists = new WeakMap<TimingCell, Map<string, Map<string, Arc[]>>>();

/** The arcs that paths take between two pins. */
export function arcsBetween(cell: TimingCell, from: string, to: string): Arc[] {
  let lists = arcLists.get(cell);
  if (!lists) {
    lists = new Map(Array.from(cell.pins.keys(), (pin) => [pin, new Map()]));
    for (const set of cell.arcSets)
      if (set.kind !== 'reset')
        lists.get(set.to)!.set(set.from, [...(lists.get(set.to)!.get(set.from) ?? []), ...set.arcs]);
    arcLists.set(cell, lists);
  }
  return lists.get(to)?.get(from) ?? [];
}

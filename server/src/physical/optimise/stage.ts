/** The cost of one net's driver, as sizing and buffering weigh it: delays at their prices, and what is past a limit. */
import { type Arc, LATE, lookUp, type TimingCell } from '../../formats/liberty/timing';
import type { Driver, End, Node, Sink } from '../timing/graph';
import { fanoutOf, limitAt } from '../timing/limits';
import type { Workshop } from './workshop';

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

export class Stage implements Priced {
  readonly driver: Driver | undefined;
  /** The driver's cell, which a sweep may have changed since the timer saw it. */
  cell: TimingCell | undefined;
  flow = [-0, -0];
  slewPrice = [-0, -0];
  slack = Infinity;
  load: number[];
  fanout: number;
  /** How much later it has become during this sweep. */
  lag = -0;
  /** Its sinks or its driver's inputs have changed, so the graph no longer tells of it. */
  isRewired = false;
  /** Its delay costs next to nothing, and it is within its limits. Most are, and most of those are never looked into. */
  isIdle = false;
  /** Kept until its load or its cell changes. */
  response: Response | undefined = undefined;
  private known: Inside | undefined = undefined;

  constructor(
    readonly node: Node,
    private readonly shop: Workshop,
    private readonly inletsOf: (stage: Stage) => Inlet[],
  ) {
    this.driver = node.drivers.length === 1 ? node.drivers[0] : undefined;
    this.cell = this.driver?.gate?.cell;
    this.load = [node.loads[LATE].total, node.loads[LATE + 1].total];
    this.fanout = fanoutOf(node.sinks);
  }

  get isKnown(): boolean {
    return this.known !== undefined;
  }

  get inside(): Inside {
    return (this.known ??= this.lookInto());
  }

  get inlets(): Inlet[] {
    return this.inside.inlets;
  }

  get slews(): number[] {
    return this.inside.slews;
  }

  private lookInto(): Inside {
    const { node, driver, load } = this;
    const { limitShare, timer } = this.shop;
    const { constraints } = timer;
    const inlets = this.inletsOf(this);
    const slews = [-0, -0];
    for (const { arcs, slews: given } of inlets)
      for (const { fromEdge, toEdge, slew } of arcs)
        slews[toEdge] = Math.max(slews[toEdge], lookUp(slew, given[fromEdge], load[toEdge]));
    // The timer's slews are above the tables' by what the wires add.
    const tables = Math.max(slews[0], slews[1]);
    const allowed = (end: End, slew: number[]): number =>
      (limitShare * limitAt(constraints, 'slew', end)) /
      (tables > 0 ? Math.max(1, slew[LATE] / tables, slew[LATE + 1] / tables) : 1);
    let slewLimit = Infinity;
    for (const end of node.drivers) slewLimit = Math.min(slewLimit, allowed(end, node.slew));
    for (const end of node.sinks) slewLimit = Math.min(slewLimit, allowed(end, end.slew));
    const bare = driver && { terminal: driver.terminal, gate: undefined, pin: undefined, node, isNamed: false };
    const capacitanceLimit = bare ? limitAt(constraints, 'capacitance', bare) : Infinity;
    const fanoutLimit = bare ? limitAt(constraints, 'fanout', bare) : Infinity;
    return { inlets, slews, slewLimit, capacitanceLimit, limitShare, fanoutLimit };
  }
}

/** What is worked out for a stage only once it is needed. */
interface Inside {
  inlets: Inlet[];
  /** From the tables alone, by edge. */
  slews: number[];
  /** The most that the tables' slew may be, for its sinks to be within their limit. */
  slewLimit: number;
  /** The constraints' own limit, and the share that may be used of it and of the driver's. */
  capacitanceLimit: number;
  limitShare: number;
  fanoutLimit: number;
}

/** What differs from the stage as it is. */
export interface Trial {
  cell?: TimingCell;
  inlets?: Inlet[];
  /** By edge. */
  moreLoad?: number[];
  /** Where its sinks' is lower than its own. */
  slewLimit?: number;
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
const delays = new Float64Array(4);

/** The stage as it is. Its spare time may be out of date, since that follows the stages before it. */
export function standing(stage: Stage): Response {
  return (stage.response ??= respond(stage));
}

/** What it pays for passing its limits. */
export function excessAt(stage: Stage): number {
  return stage.isIdle && !stage.response ? 0 : standing(stage).excess;
}

/** Every move comes through here many times, so it is written without helpers. */
export function respond(stage: Stage, trial?: Trial): Response {
  const inlets = trial?.inlets ?? stage.inlets;
  const moreLoad = trial?.moreLoad ?? NO_MORE;
  const sinks = trial?.sinks;
  const riseLoad = Math.max(0, stage.load[0] + moreLoad[0]);
  const fallLoad = Math.max(0, stage.load[1] + moreLoad[1]);
  let rise = 0;
  let fall = 0;
  let cost = 0;
  let spare = Infinity;
  let delay = 0;
  for (const { arcs, slews, flows, allowances, before } of inlets) {
    delays[0] = delays[1] = delays[2] = delays[3] = -Infinity;
    for (const arc of arcs) {
      const pair = 2 * arc.fromEdge + arc.toEdge;
      if (Number.isNaN(allowances[pair])) continue;
      const load = arc.toEdge ? fallLoad : riseLoad;
      const slew = lookUp(arc.slew, slews[arc.fromEdge], load);
      delays[pair] = Math.max(delays[pair], lookUp(arc.delay, slews[arc.fromEdge], load));
      if (arc.toEdge) fall = Math.max(fall, slew);
      else rise = Math.max(rise, slew);
    }
    for (let pair = 0; pair < 4; pair++) {
      if (delays[pair] === -Infinity) continue;
      const share = sinks ? sinks.flow[pair & 1] / (stage.flow[pair & 1] || 1) : 1;
      cost += share * flows[pair] * delays[pair];
      spare = Math.min(spare, allowances[pair] - delays[pair] - (before ? before.lag : 0));
      delay = Math.max(delay, delays[pair]);
    }
  }
  const slewPrice = sinks ? sinks.slewPrice : stage.slewPrice;
  const slew = Math.max(rise, fall);
  const cell = trial?.cell ?? stage.cell;
  const given = stage.driver?.pin;
  const pin = given && (cell === stage.driver!.gate!.cell ? given : cell?.pins.get(given.name));
  const excess = excessOf(
    stage,
    slew,
    Math.max(riseLoad, fallLoad),
    sinks ? sinks.fanout : stage.fanout,
    pin,
    trial?.slewLimit,
  );
  const slower = SLEW_IN_DELAY * Math.max(rise - stage.slews[0], fall - stage.slews[1]);
  cost += slewPrice[0] * rise + slewPrice[1] * fall + excess;
  return { cost, excess, spare: spare - slower, delay: delay + SLEW_IN_DELAY * slew, slews: [rise, fall] };
}

export function excessOf(
  { inside }: Stage,
  slew: number,
  load: number,
  fanout: number,
  pin?: { maxCapacitance: number; maxFanout: number },
  slewLimit = inside.slewLimit,
): number {
  const capacitance = inside.limitShare * Math.min(inside.capacitanceLimit, pin?.maxCapacitance ?? Infinity);
  const most = Math.min(inside.fanoutLimit, pin?.maxFanout ?? Infinity);
  return (
    LIMIT_PRICE *
    (Math.max(0, slew / slewLimit - 1) + Math.max(0, load / capacitance - 1) + Math.max(0, fanout / most - 1))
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

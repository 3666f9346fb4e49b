/**
 * Covers a graph with the library's gates: for least delay where that is needed, then for least area within the time
 * allowed, by area flow and exact local area. After Mishchenko, Chatterjee and Brayton, "Improvements to Technology
 * Mapping for LUT-Based FPGAs", with both phases of each node and with full adders as cells of two outputs.
 */
import { type Literal, type Logic, not } from './aig';
import { type Delays, type FullAdderCell, type Gate, MOST_GATE_INPUTS } from './cells';
import { forEachCuts } from './cuts';
import { findFullAdders, type FullAdder } from './full-adders';
import type { Matches } from './matches';

/** In ns. */
export interface Budget {
  /** By input. */
  arrivals: number[];
  /** By output. */
  required: number[];
}

export interface MappedCell {
  cell: Gate | FullAdderCell;
  inputs: Literal[];
  /** Of a full adder, the sum and the carry. One that is not used is negative. */
  outputs: Literal[];
}

export interface Mapping {
  /** Each after those that feed it. */
  cells: MappedCell[];
  /** The area, with a charge for each pin. */
  cost: number;
  /** By literal, against the budget. */
  arrivals: Float64Array;
  slacks: Float64Array;
}

/** One way to make a literal. A full adder is a literal of its own, past those of the graph, that its outputs read. */
interface Option {
  cell?: Gate | FullAdderCell;
  timing: Delays;
  inputs: Literal[];
  cost: number;
}

type Goal = 'delay' | 'flow' | 'area';

/** How many levels of gates exact area frees. Any more would cost the square of a carry chain's length. */
const AREA_DEPTH = 6;
const TOLERANCE = 1e-6;
const INSTANT: Delays = { delays: [0, 0, 0], drive: 0 };
/** The loads that one level of buffers drives. */
const BUFFER_FANOUT = 12;

export function mapLogic(
  logic: Logic,
  matches: Matches,
  budget?: Budget,
  freeInputs?: (index: number) => boolean,
): Mapping {
  return new Mapper(logic, matches, budget, freeInputs).run();
}

class Mapper {
  private readonly nodes: number[] = [];
  private readonly options: Option[][];
  private readonly inverters: Option[];
  private readonly chosen: (Option | undefined)[];
  private readonly adders: FullAdder[];
  /** The adder's own literal, by the nodes of its outputs. */
  private readonly adderOf = new Map<number, Literal>();
  private readonly references: Int32Array;
  private readonly arrivals: Float64Array;
  private readonly required: Float64Array;
  private readonly flows: Float64Array;
  /** By node: the readers that its cost is shared among, and those that slow it. */
  private readonly shares: Float64Array;
  private readonly loads: Float64Array;
  /** Changes to `references` that a trial must take back. */
  private readonly journal: number[] = [];
  private readonly bufferDelay: number;
  /** Whatever drives an input is taken to be as strong as a register. */
  private readonly launch: Delays;

  constructor(
    private readonly logic: Logic,
    matches: Matches,
    private readonly budget?: Budget,
    freeInputs?: (index: number) => boolean,
  ) {
    const { aig, outputs } = logic;
    const { inverter, buffer = inverter, fullAdder, launch } = matches.cells;
    const fanouts = aig.fanouts(outputs);
    this.adders = fullAdder ? findFullAdders(logic) : [];
    const count = 2 * (aig.size + this.adders.length);
    this.options = Array.from({ length: count }, () => []);
    this.chosen = new Array<Option | undefined>(count).fill(undefined);
    this.references = new Int32Array(count);
    [this.arrivals, this.required, this.flows] = [0, Infinity, 0].map((value) => new Float64Array(count).fill(value));
    this.shares = Float64Array.from({ length: count / 2 }, (_, node) => Math.max(1, fanouts[node] ?? 2));
    this.loads = this.shares.slice();
    this.bufferDelay = buffer.delays[0] + 3 * buffer.drive;
    this.launch = { delays: [], drive: launch.drive };
    this.inverters = Array.from({ length: 2 * aig.size }, (_, literal) => ({
      cell: inverter,
      timing: inverter,
      inputs: [not(literal)],
      cost: !aig.isAnd(literal >> 1) && freeInputs?.((literal >> 1) - 1) ? 0 : matches.costOf(inverter),
    }));
    forEachCuts(aig, fanouts, MOST_GATE_INPUTS, (node, cuts) => {
      this.nodes.push(node);
      for (const cut of cuts)
        for (let phase = 0; phase < 2; phase++)
          matches.forEach(cut, phase, ({ gate, pins, cost }) => {
            const inputs = pins.map((pin) => 2 * cut.leaves[pin >> 1] + (pin & 1));
            this.options[2 * node + phase].push({ cell: gate, timing: gate, inputs, cost });
          });
    });
    this.adders.forEach(({ inputs, sum, carry }, k) => {
      const own = 2 * (aig.size + k);
      this.chosen[own] = { cell: fullAdder, timing: INSTANT, inputs, cost: matches.costOf(fullAdder!, 2) };
      for (const [output, { delays, drive }] of [
        [sum, fullAdder!.sum],
        [carry, fullAdder!.carry],
      ] as const) {
        this.adderOf.set(output >> 1, own);
        // Its inputs can trade places, so the last to come takes the quickest.
        this.options[output].push({ timing: { delays: [Math.min(...delays)], drive }, inputs: [own], cost: 0 });
      }
    });
  }

  run(): Mapping {
    const { outputs } = this.logic;
    this.pass('flow');
    for (let node = 0; node < this.loads.length; node++) this.loads[node] = Math.max(1, this.readersOf(node));
    this.pass('flow');
    let deadlines = this.budget?.required;
    if (deadlines && outputs.some((output, k) => this.arrivals[output] > deadlines![k])) {
      this.pass('delay');
      deadlines = deadlines.map((time, k) => Math.max(time, this.arrivals[outputs[k]]));
      this.pass('flow', deadlines);
    }
    for (let round = 0; round < 3; round++) this.pass('area', deadlines);
    this.require(this.budget?.required);
    return this.result();
  }

  private readersOf(node: number): number {
    return this.references[2 * node] + this.references[2 * node + 1];
  }

  private pass(goal: Goal, deadlines?: number[]): void {
    const { aig, outputs } = this.logic;
    const { arrivals, flows, shares, chosen, references } = this;
    this.require(deadlines);
    for (let node = 1; node <= aig.inputCount; node++) {
      arrivals[2 * node] = (this.budget?.arrivals[node - 1] ?? 0) + this.loadDelay(this.launch, node);
      this.take(2 * node + 1, this.inverters[2 * node + 1]);
    }
    for (const node of this.nodes) {
      const adder = this.adderOf.get(node);
      if (adder !== undefined) this.take(adder, chosen[adder]!);
      if (goal === 'area') this.chooseByArea(node);
      else this.chooseByFlow(node, goal);
    }
    if (goal === 'area') return;
    references.fill(0);
    for (const output of outputs) this.retain(output);
    for (let node = 0; node < aig.size; node++)
      shares[node] = (shares[node] + 2 * Math.max(1, this.readersOf(node))) / 3;
    flows.fill(0);
  }

  /** Past a few loads, buffers are quicker. */
  private loadDelay({ drive }: Delays, node: number): number {
    const loads = this.loads[node];
    if (loads <= 3) return drive * loads;
    return Math.min(
      drive * loads,
      2 * drive + this.bufferDelay * Math.max(1, Math.log2(loads) / Math.log2(BUFFER_FANOUT)),
    );
  }

  private arrivalOf({ timing, inputs }: Option, node: number): number {
    let latest = 0;
    for (let k = 0; k < inputs.length; k++) latest = Math.max(latest, this.arrivals[inputs[k]] + timing.delays[k]);
    return latest + this.loadDelay(timing, node);
  }

  private flowOf({ inputs, cost }: Option): number {
    let flow = cost;
    for (let k = 0; k < inputs.length; k++) flow += this.flows[inputs[k]] / this.shares[inputs[k] >> 1];
    return flow;
  }

  private take(literal: Literal, option: Option): void {
    this.chosen[literal] = option;
    this.arrivals[literal] = this.arrivalOf(option, literal >> 1);
    // An inverter's flow is shared out again by its readers, so what it reads must not be shared twice.
    this.flows[literal] =
      option === this.inverters[literal] ? option.cost + this.flows[not(literal)] : this.flowOf(option);
  }

  private chooseByFlow(node: number, goal: Goal): void {
    const score = (literal: Literal, arrival: number, flow: number): number =>
      goal === 'delay' ? arrival + TOLERANCE * flow : flow + lateness(arrival, this.required[literal]);
    const scores = [0, 1].map((phase) => {
      const literal = 2 * node + phase;
      let [best, least] = [undefined as Option | undefined, Infinity];
      for (const option of this.options[literal]) {
        // Neither output of an adder would pay for the cell alone, so both are lured to it.
        const value = score(literal, this.arrivalOf(option, node), this.flowOf(option) * (option.cell ? 1 : 0.01));
        if (value < least) [best, least] = [option, value];
      }
      if (best) this.take(literal, best);
      return least;
    });
    const gains = [0, 1].map((phase) => {
      const literal = 2 * node + phase;
      if (scores[phase ^ 1] === Infinity) return -Infinity;
      const inverter = this.inverters[literal];
      const flow = this.chosen[not(literal)]!.cell ? inverter.cost + this.flows[not(literal)] : 0;
      return scores[phase] - score(literal, this.arrivalOf(inverter, node), flow);
    });
    const phase = Number(gains[1] > gains[0]);
    if (gains[phase] > 0) this.take(2 * node + phase, this.inverters[2 * node + phase]);
  }

  /** Frees what both phases of a node use, and takes the cheapest way to make those that others read. */
  private chooseByArea(node: number): void {
    const { references, chosen, inverters, required, journal } = this;
    const literals = [2 * node, 2 * node + 1];
    // The node's own inverter is no reader.
    const counts = literals.map(
      (literal) =>
        references[literal] - Number(references[not(literal)] > 0 && chosen[not(literal)] === inverters[not(literal)]),
    );
    const isRead = counts.map((count) => count > 0);
    const before = literals.flatMap((literal) =>
      references[literal] > 0 && chosen[literal] !== inverters[literal] ? chosen[literal]! : [],
    );
    for (const option of before) this.free(option, AREA_DEPTH);
    const inverterDelay = inverters[literals[0]].timing.delays[0] + this.loadDelay(inverters[literals[0]].timing, node);
    const deadline = (phase: number): number => (isRead[phase] ? required[literals[phase]] : Infinity);
    // Each plan gives the options of both phases.
    let [plan, least] = [[] as Option[], Infinity];
    for (const phase of [0, 1]) {
      const [own, other] = [literals[phase], literals[phase ^ 1]];
      const consider = (first: Option | undefined, second: Option | undefined, cost: number): void => {
        if (first && second && cost < least) [plan, least] = [phase ? [second, first] : [first, second], cost];
      };
      const [shared, sharedCost] = this.cheapest(own, Math.min(deadline(phase), deadline(phase ^ 1) - inverterDelay));
      consider(shared, inverters[other], sharedCost + (isRead[phase ^ 1] ? inverters[other].cost : 0));
      if (!isRead[0] || !isRead[1]) continue;
      const [first, firstCost] = this.cheapest(own, deadline(phase));
      const mark = journal.length;
      if (first) this.hold(first, Infinity);
      const [second, secondCost] = this.cheapest(other, deadline(phase ^ 1));
      this.undo(mark);
      consider(first, second, firstCost + secondCost);
    }
    // A phase that nothing reads yet gets its own best gate, if that is cheaper than an inverter.
    for (const phase of [0, 1]) {
      const literal = literals[phase];
      if (isRead[phase] || plan[phase] !== inverters[literal]) continue;
      const mark = journal.length;
      const base = isRead[phase ^ 1] ? 0 : least;
      if (isRead[phase ^ 1]) this.hold(plan[phase ^ 1], Infinity);
      const [own, cost] = this.cheapest(literal, Infinity);
      if (own && cost < base + inverters[literal].cost) plan[phase] = own;
      this.undo(mark);
    }
    this.undo(0);
    for (const phase of plan[0] === inverters[literals[0]] ? [1, 0] : [0, 1]) this.take(literals[phase], plan[phase]);
    for (const literal of literals) references[literal] = 0;
    literals.forEach((literal, phase) => {
      if (counts[phase] === 0) return;
      this.retain(literal);
      references[literal] += counts[phase] - 1;
    });
    for (const { inputs } of before) for (const input of inputs) this.release(input);
  }

  /** The option that adds least to the cover. Missing the deadline counts for more than any area. */
  private cheapest(literal: Literal, deadline: number): [Option | undefined, number] {
    let [best, least] = [undefined as Option | undefined, Infinity];
    const mark = this.journal.length;
    for (const option of this.options[literal]) {
      if (option.cost > least) continue;
      const arrival = this.arrivalOf(option, literal >> 1);
      const late = lateness(arrival, deadline);
      if (late + option.cost > least) continue;
      const cost = late + this.hold(option, least - late);
      this.undo(mark);
      if (cost < least) [best, least] = [option, cost];
    }
    return [best, least];
  }

  /** On trial: references what an option reads, and returns the cost of all that this brings in, or more than `limit`. */
  private hold({ inputs, cost }: Option, limit: number): number {
    let total = cost;
    for (let k = 0; k < inputs.length && total <= limit; k++) {
      const input = inputs[k];
      this.journal.push(input);
      const option = this.references[input]++ === 0 ? this.chosen[input] : undefined;
      if (option) total += this.hold(option, Math.min(limit - total, 1e4 - cost));
    }
    return total;
  }

  /** On trial: the reverse, to a depth. */
  private free({ inputs }: Option, depth: number): void {
    for (const input of inputs) {
      const option = this.chosen[input];
      if (this.references[input] === 1 && option && depth === 0) continue;
      this.journal.push(~input);
      if (--this.references[input] === 0 && option) this.free(option, depth - 1);
    }
  }

  private undo(mark: number): void {
    const { journal, references } = this;
    while (journal.length > mark) {
      const entry = journal.pop()!;
      if (entry < 0) references[~entry]++;
      else references[entry]--;
    }
  }

  private retain(root: Literal): void {
    for (const open = [root]; open.length > 0;) {
      const literal = open.pop()!;
      if (this.references[literal]++ === 0) open.push(...(this.chosen[literal]?.inputs ?? []));
    }
  }

  private release(root: Literal): void {
    for (const open = [root]; open.length > 0;) {
      const literal = open.pop()!;
      if (--this.references[literal] === 0) open.push(...(this.chosen[literal]?.inputs ?? []));
    }
  }

  /** The literals in the cover, each after those that it reads. */
  private cover(): Literal[] {
    const { references, chosen, inverters } = this;
    const order = new Set<Literal>();
    const add = (literal: Literal | undefined): unknown =>
      literal && references[literal] > 0 && chosen[literal] && order.add(literal);
    for (let node = 1; node < this.logic.aig.size; node++) {
      add(this.adderOf.get(node));
      const first = 2 * node + Number(chosen[2 * node] === inverters[2 * node]);
      add(first);
      add(not(first));
    }
    return [...order];
  }

  private require(deadlines: number[] | undefined): void {
    const { required } = this;
    required.fill(Infinity);
    if (!deadlines) return;
    this.logic.outputs.forEach((output, k) => (required[output] = Math.min(required[output], deadlines[k])));
    for (const literal of this.cover().reverse()) {
      const { timing, inputs } = this.chosen[literal]!;
      const time = required[literal] - this.loadDelay(timing, literal >> 1);
      inputs.forEach((input, k) => (required[input] = Math.min(required[input], time - timing.delays[k])));
    }
  }

  private result(): Mapping {
    const { chosen, references, arrivals } = this;
    const cells: MappedCell[] = [];
    let total = 0;
    for (const literal of this.cover()) {
      const { cell, inputs, cost } = chosen[literal]!;
      total += cost;
      const adder = this.adders[(literal >> 1) - this.logic.aig.size] as FullAdder | undefined;
      const isGiven = (output: Literal): boolean => references[output] > 0 && chosen[output]!.inputs[0] === literal;
      const outputs = adder ? [adder.sum, adder.carry].map((output) => (isGiven(output) ? output : -1)) : [literal];
      if (cell) cells.push({ cell, inputs, outputs });
    }
    return { cells, cost: total, arrivals, slacks: this.required.map((time, literal) => time - arrivals[literal]) };
  }
}

function lateness(arrival: number, deadline: number): number {
  return arrival > deadline + TOLERANCE ? 1e9 * (1 + arrival - deadline) : 0;
}

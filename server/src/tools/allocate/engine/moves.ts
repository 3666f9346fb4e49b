import { indices } from '../../../base/collections';
import type { Random } from '../../../base/random';
import { type Connections, INPUTS } from './connections';
import { itemsIn, REGISTERS } from './problem';
import { FROM_TWIN, SWAPPED, type Timetable } from './timetable';

/** The share of the moves that each kind takes; the rest move one item. */
const SHARES = { shift: 0.3, swap: 0.04, otherCopy: 0.15, stretch: 0.17, exchange: 0.08 };
/** How many steps a stretch may start from its item, and how many items it may hold. Longer ones would take most of the time. */
const REACH = 32;
const MOST_EXCHANGED = 48;

/** The annealer's random changes to a timetable. Each may overbook a place; the cost decides. */
export class Moves {
  /** Both by pool. */
  private readonly members: number[][];
  private readonly placesIn: number[][];
  private readonly swappable: number[];
  /** The transfers that could start from either of two copies. */
  private readonly twinReads: number[];

  constructor(
    private readonly timetable: Timetable,
    private readonly connections: Connections,
    pools: number[],
    private readonly random: Random,
  ) {
    const { problem } = timetable;
    const { operations, values, transfers } = problem;
    this.members = indices(REGISTERS + 1).map((pool) => itemsIn(problem, pool));
    this.placesIn = indices(REGISTERS + 1).map((pool) =>
      indices(pools.length).filter((place) => pools[place] === pool),
    );
    this.swappable = indices(operations.length).filter((operation) => operations[operation].swappable);
    this.twinReads = operations
      .flatMap(({ arrivals }) => arrivals)
      .filter((transfer) => values[transfers[transfer].from]?.twin >= 0);
  }

  propose(): void {
    const { random, swappable, twinReads } = this;
    let pick = random.next();
    if ((pick -= SHARES.shift) < 0 && this.timetable.problem.operations.length > 0) this.shift();
    else if ((pick -= SHARES.swap) < 0 && swappable.length > 0) this.swap(swappable[random.below(swappable.length)]);
    else if ((pick -= SHARES.otherCopy) < 0 && twinReads.length > 0)
      this.readOtherCopy(twinReads[random.below(twinReads.length)]);
    else {
      const item = random.below(this.timetable.places.length);
      const place = this.otherPlace(item);
      if (!this.timetable.isUsed(item) || place === this.timetable.places[item]) return;
      if ((pick -= SHARES.stretch) < 0) this.exchangeStretch(item, place);
      else if (pick < SHARES.exchange) this.exchange(item, place);
      else this.carry(item, place);
    }
  }

  /** Turns each operation that has changed its unit, or the copy that it reads, the way round that needs fewer new wires. */
  turnOperands(): void {
    const { changes, flips, places, problem } = this.timetable;
    const { operations, transfers } = problem;
    if (flips.length > 0) {
      if (flips.data[1] === FROM_TWIN) this.turnIfBetter(transfers[flips.data[0]].to);
      return;
    }
    for (let at = 0; at < changes.length; at += 4) {
      const item = changes.data[at];
      if (item < operations.length && changes.data[at + 1] !== places[item]) this.turnIfBetter(item);
    }
  }

  private turnIfBetter(operation: number): void {
    const { timetable, connections } = this;
    const { operations } = timetable.problem;
    if (!operations[operation].swappable) return;
    const firstSink = INPUTS * timetable.places[operation];
    let gain = 0;
    for (const transfer of operations[operation].arrivals) {
      const source = connections.sourceFor(transfer);
      const input = timetable.inputOf(transfer);
      gain += Number(connections.sources[firstSink + 1 - input].includes(source));
      gain -= Number(connections.sources[firstSink + input].includes(source));
    }
    if (gain > 0) this.swap(operation);
  }

  private otherPlace(item: number): number {
    const places = this.placesIn[this.timetable.problem.items[item].pool];
    const place = places[this.random.below(places.length - 1)];
    return place === this.timetable.places[item] ? places[places.length - 1] : place;
  }

  private swap(operation: number): void {
    for (const transfer of this.timetable.problem.operations[operation].arrivals)
      this.timetable.flip(transfer, SWAPPED);
  }

  /** Moves an operation within its slack: alone, to another unit too, or trading steps with the one that is there. */
  private shift(): void {
    const { random, timetable } = this;
    const { places, first, last, problem } = timetable;
    const operation = random.below(problem.operations.length);
    const step = timetable.otherStep(operation, random);
    if (step === 0) return;
    const old = first[operation];
    timetable.shift(operation, step);
    const pick = random.next();
    if (pick < 0.3) timetable.move(operation, this.otherPlace(operation));
    else if (pick < 0.8) {
      for (const other of this.members[problem.items[operation].pool]) {
        if (
          other === operation ||
          places[other] !== places[operation] ||
          !timetable.meets(other, step, last[operation])
        )
          continue;
        if (timetable.mayShift(other, old)) timetable.shift(other, old);
        return;
      }
    }
  }

  private readOtherCopy(transfer: number): void {
    const { timetable } = this;
    const origin = timetable.originOf(transfer);
    const { twin } = timetable.problem.values[origin];
    if (!timetable.isUsed(twin)) timetable.move(twin, this.otherPlace(origin));
    timetable.flip(transfer, FROM_TWIN);
  }

  /** A state's old and new values mostly go together, since parting them costs a wire. */
  private carry(item: number, place: number): void {
    const { timetable } = this;
    const { places, problem } = timetable;
    const partner = item < problem.operations.length ? -1 : problem.values[item].partner;
    if (partner >= 0 && places[partner] === places[item] && this.random.next() < 0.8) timetable.move(partner, place);
    timetable.move(item, place);
  }

  /** Moves an item, and what is in its way to where it was. */
  private exchange(item: number, place: number): void {
    const { timetable } = this;
    const { places, first, last, problem } = timetable;
    for (const other of this.members[problem.items[item].pool])
      if (places[other] === place && timetable.meets(other, first[item], last[item])) this.carry(other, places[item]);
    this.carry(item, place);
  }

  /** Exchanges all that two places hold during a stretch of steps, which grows until it cuts no item. */
  private exchangeStretch(item: number, place: number): void {
    const { timetable, random } = this;
    const { places, first, last, problem } = timetable;
    const home = places[item];
    const both = this.members[problem.items[item].pool].filter(
      (other) => places[other] === home || places[other] === place,
    );
    const [low, high] = [Math.max(1, first[item] - REACH), Math.min(timetable.steps + 1, first[item] + REACH)];
    const reach = random.next() < 0.3 ? low + random.below(high - low + 1) : first[item];
    let [from, to] = [Math.min(first[item], reach), Math.max(last[item], reach)];
    for (let length = -1; length < to - from;) {
      length = to - from;
      let count = 0;
      for (const other of both) {
        if (!timetable.meets(other, from, to)) continue;
        if (++count > MOST_EXCHANGED) return;
        from = Math.min(from, first[other]);
        to = Math.max(to, last[other]);
      }
    }
    for (const other of both) {
      const partner = other < problem.operations.length ? -1 : problem.values[other].partner;
      if (
        timetable.meets(other, from, to) ||
        (partner >= 0 && timetable.meets(partner, from, to) && both.includes(partner))
      )
        timetable.move(other, home + place - places[other]);
    }
  }
}

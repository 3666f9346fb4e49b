/**
 * MandM's annealing over the bindings, with four weighted costs, a new floorplan at each temperature, and the best kept.
 * We add moves of operations within their slack, second copies of values, and moves within the floorplan. Places may be
 * overbooked on the way, at a price that rises where they stay so.
 */
import { linear, type Step } from '../../../base/annealing';
import type { Random } from '../../../base/random';
import { Connections, SCATTER_UNIT } from './connections';
import { minCutOrder } from './min-cut';
import { Moves } from './moves';
import type { Weights } from './options';
import { type Block, netsOf, Stack } from './stack';
import type { Choices, Timetable } from './timetable';

export interface Solution extends Required<Choices> {
  order: ArrayLike<number>;
}

/** Of one step's overbooking, in multiples of the annealer's `scale`: the least through the run, and its rise at a review. */
const LEAST_PRICE = linear(0.8, 1.1);
const PRICE_RISE = 0.1;
/** What scattered transfers count in the search, and an excess when runs are compared. */
const SCATTER_WEIGHT = 0.7;
const EXCESS_WEIGHT = 1.5;
/** What a move that overbooks can hope to save in wires. */
const WIRE_HOPE = 0.4;

/** The price changes by these factors after a temperature that did not, or did, reach a binding with no excess. */
const TIGHTENING = 1.2;
const EASING = 1.1;
const STRICTEST = 30;
/** After so many temperatures without one, the search goes back to the best. */
const MOST_BARREN = 8;

const PRICE_UNIT = 4096;
/** The share of its rise that a price loses at a review where there is room. */
const PRICE_FALL = 0.005;
const REVIEW_MOVES_AN_ITEM = 6;
const RECENT_SHARE = 0.03;
const MOVES_A_LIFT = 50;
/** The order is kept cool, so that the bindings have time to suit it. */
const LIFT_HEAT = 0.07;

/** Measuring a taller stack than this counts as further moves, one for so many blocks, so that a run's time is bounded. */
const TALL_STACK = 64;
const BLOCKS_A_MOVE = 24;
/** A min-cut takes the square of the blocks. Above this many, it is not made at every temperature. */
const BLOCKS_A_REPLAN = 128;

/** One run. Its timetable must start with no excess. */
export class Annealer {
  best: Solution;
  bestCost: number;
  /** A running mean, which tells sooner than the best does where the run will end. */
  recentCost = 0;
  private readonly connections: Connections;
  private readonly stack: Stack;
  private readonly moves: Moves;
  /** What one more way into a multiplexer costs; temperatures and prices are multiples of it. */
  private readonly scale: number;
  private floorCost: number;
  private temperature = 0;
  private strictness = 1;
  private barren = 0;
  private measurings = 0;

  constructor(
    private readonly timetable: Timetable,
    blocks: Block[],
    private readonly weights: Weights,
    private readonly random: Random,
  ) {
    this.connections = new Connections(timetable, blocks.length);
    this.stack = new Stack(this.connections, blocks, minCutOrder(netsOf(this.connections), [...blocks.keys()]));
    this.moves = new Moves(
      timetable,
      this.connections,
      blocks.map(({ pool }) => pool),
      random,
    );
    this.scale = Math.max(weights.muxInputs + weights.wires, (weights.tracks + weights.longestWire) / 2, 1e-3);
    this.floorCost = this.measure();
    this.bestCost = this.coreCost() + this.stack.cost;
    this.best = this.solution();
  }

  cool({ index, fraction, temperature, moves }: Step): void {
    this.temperature = this.scale * temperature;
    const wasLegal = this.sweep(moves, this.strictness * LEAST_PRICE(fraction));
    // A large or tight design may never be free of overbooking at the usual price, and then nothing would be kept.
    this.strictness = wasLegal
      ? Math.max(1, this.strictness / EASING)
      : Math.min(STRICTEST, this.strictness * TIGHTENING);
    this.barren = wasLegal ? 0 : this.barren + 1;
    if (!wasLegal && this.barren % MOST_BARREN === 0) this.returnToBest();
    if ((index + 1) % Math.ceil((this.stack.order.length / BLOCKS_A_REPLAN) ** 2) === 0) this.replan();
  }

  /** The moves of one temperature. Returns whether any left no excess. */
  private sweep(moves: number, price: number): boolean {
    const { timetable } = this;
    const period = REVIEW_MOVES_AN_ITEM * timetable.places.length;
    let wasLegal = false;
    const surcharge = Math.max(0, this.stack.order.length - TALL_STACK) / BLOCKS_A_MOVE;
    this.measurings = 0;
    for (let move = 0; move + surcharge * (this.measurings + move / MOVES_A_LIFT) < moves; move++) {
      if (move % period === 0) {
        timetable.reprice(PRICE_UNIT * price, PRICE_UNIT * PRICE_RISE, PRICE_FALL);
        const cost = this.coreCost() + this.floorCost + EXCESS_WEIGHT * this.scale * timetable.excess;
        this.recentCost += RECENT_SHARE * (cost - this.recentCost);
      }
      if (move % MOVES_A_LIFT === 0)
        this.floorCost = this.stack.tryLift(this.floorCost, this.weights, LIFT_HEAT, this.random);
      this.tryMove();
      wasLegal ||= timetable.excess === 0;
    }
    return wasLegal;
  }

  private returnToBest(): void {
    const { timetable, connections, best } = this;
    timetable.restore(best);
    connections.update();
    timetable.keep();
    connections.keep();
    this.stack.arrange(best.order);
    this.floorCost = this.measure();
  }

  private coreCost(): number {
    return this.weights.muxInputs * this.connections.muxInputs + this.weights.wires * this.connections.wires;
  }

  private guidedCost(): number {
    return this.coreCost() + (this.scale * SCATTER_WEIGHT * this.connections.scatter) / SCATTER_UNIT;
  }

  private measure(): number {
    this.measurings++;
    return this.stack.measure(this.weights);
  }

  private solution(): Solution {
    return { ...this.timetable.choices(), order: this.stack.order.slice() };
  }

  private remember(): void {
    const cost = this.coreCost() + this.stack.cost;
    if (this.timetable.excess > 0 || cost >= this.bestCost) return;
    this.bestCost = cost;
    this.best = this.solution();
  }

  private replan(): void {
    const { stack } = this;
    const old = stack.order.slice();
    stack.arrange(minCutOrder(netsOf(this.connections), old));
    if (this.measure() > this.floorCost) stack.arrange(old);
    this.floorCost = this.measure();
    this.remember();
  }

  /** The greatest loss that will be taken is drawn first, so that most moves are refused on their cheapest costs alone. */
  private tryMove(): void {
    const { timetable, connections, scale } = this;
    const { toll } = timetable;
    this.moves.propose();
    if (timetable.changes.length + timetable.flips.length === 0) return;
    const allowed = -this.temperature * Math.log(this.random.next());
    const crowding = (scale * (timetable.toll - toll)) / PRICE_UNIT;
    if (crowding > allowed + WIRE_HOPE * scale) return timetable.undo();
    const before = this.guidedCost();
    this.moves.turnOperands();
    connections.update();
    const loss = crowding + this.guidedCost() - before;
    if (loss <= allowed + (this.weights.tracks + this.weights.longestWire) / 2) {
      const { cost } = this.stack;
      const floorCost = connections.changed ? this.measure() : this.floorCost;
      if (loss + floorCost - this.floorCost <= allowed) {
        timetable.keep();
        connections.keep();
        this.floorCost = floorCost;
        return this.remember();
      }
      this.stack.cost = cost;
    }
    timetable.undo();
    connections.undo();
  }
}

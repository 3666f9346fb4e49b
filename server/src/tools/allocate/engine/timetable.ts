import { IntList } from '../../../base/collections';
import type { Random } from '../../../base/random';
import { type Frames, framesOf } from './frames';
import type { Problem } from './problem';

/** The flags of a transfer: it enters its unit by the other input, and it starts from the value's twin. */
export const SWAPPED = 1;
export const FROM_TWIN = 2;

/** All that a schedule and a binding decide. */
export interface Choices {
  /** By operation. */
  starts: ArrayLike<number>;
  /** By item. */
  places: ArrayLike<number>;
  /** By transfer. */
  flags?: ArrayLike<number>;
}

/**
 * When and where each item is, with changes that can be taken back. A place is a unit or a register, or a whole pool of
 * them. It may be overbooked: `excess` counts by how much, over all places and steps. The operations' order always holds.
 */
export class Timetable {
  /** By item: its first and last step in its place. A twin that nothing reads ends before it starts. */
  readonly first: Int32Array;
  readonly last: Int32Array;
  readonly places: Int32Array;
  readonly flags: Uint8Array;
  excess = 0;
  /** The excess, each at the price of its place and step. */
  toll = 0;
  /** Four numbers for each change since `keep`: the item, and its place, first and last step before. */
  readonly changes = new IntList();
  /** Two for each: a transfer and a flag. */
  readonly flips = new IntList();
  /** By place and step: how many more items fit, and what one too many costs. */
  private readonly room: Int32Array;
  private readonly prices: Int32Array;
  private readonly stride: number;
  private readonly frames: Frames;

  constructor(
    readonly problem: Problem,
    readonly steps: number,
    { starts, places, flags = [] }: Choices,
    capacities: number[],
  ) {
    const { items, operations, transfers } = problem;
    this.frames = framesOf(problem, steps);
    this.stride = steps + 2;
    this.room = new Int32Array(capacities.length * this.stride);
    this.prices = new Int32Array(this.room.length);
    capacities.forEach((capacity, place) => this.room.fill(capacity, place * this.stride, (place + 1) * this.stride));
    this.places = Int32Array.from(places);
    this.flags = new Uint8Array(transfers.length);
    this.flags.set(flags);
    this.first = new Int32Array(items.length);
    this.last = new Int32Array(items.length);
    for (let item = 0; item < items.length; item++) {
      const isOperation = item < operations.length;
      this.first[item] = isOperation ? starts[item] : this.birth(item);
      this.last[item] = isOperation ? starts[item] + operations[item].hold - 1 : this.death(item);
      this.book(this.places[item], this.first[item], this.last[item]);
    }
  }

  choices(): Required<Choices> {
    return {
      starts: this.first.slice(0, this.problem.operations.length),
      places: this.places.slice(),
      flags: this.flags.slice(),
    };
  }

  restore({ starts, places, flags }: Required<Choices>): void {
    const { operations, items } = this.problem;
    this.flags.forEach((own, transfer) => own === flags[transfer] || this.flip(transfer, own ^ flags[transfer]));
    operations.forEach(({ hold }, item) => this.change(item, places[item], starts[item], starts[item] + hold - 1));
    for (let item = operations.length; item < items.length; item++)
      this.change(item, places[item], this.birth(item), this.death(item));
  }

  /** The most items that a place of capacity 0 holds at once. */
  peak(place: number): number {
    return 0 - Math.min(...this.room.subarray(place * this.stride, (place + 1) * this.stride));
  }

  isUsed(item: number): boolean {
    return this.first[item] <= this.last[item];
  }

  /** Whether an item is in its place in any of these steps. */
  meets(item: number, first: number, last: number): boolean {
    return this.first[item] <= last && first <= this.last[item] && this.isUsed(item);
  }

  /** The item or port that a transfer starts from. */
  originOf(transfer: number): number {
    const { from } = this.problem.transfers[transfer];
    return this.flags[transfer] & FROM_TWIN ? this.problem.values[from].twin : from;
  }

  /** Which input of its place a transfer enters by. */
  inputOf(transfer: number): number {
    return this.problem.transfers[transfer].operand ^ (this.flags[transfer] & SWAPPED);
  }

  /** Another step within an operation's frame, most often a near one; or 0. */
  otherStep(operation: number, random: Random): number {
    const earliest = this.frames.earliest[operation];
    const pick = random.below(8);
    const step =
      pick < 6
        ? this.first[operation] + (pick & 1 ? 1 : -1) * (pick < 4 ? 1 : 2)
        : earliest + random.below(this.frames.latest[operation] - earliest + 1);
    return this.mayShift(operation, step) ? step : 0;
  }

  mayShift(operation: number, step: number): boolean {
    return (
      step !== this.first[operation] && step >= this.frames.earliest[operation] && step <= this.frames.latest[operation]
    );
  }

  move(item: number, place: number): void {
    this.change(item, place, this.first[item], this.last[item]);
  }

  /** Starts an operation in another step of its frame, and pushes those before or behind it out of the way. */
  shift(operation: number, step: number): void {
    const { operations } = this.problem;
    const { delay, hold, before, behind, touches } = operations[operation];
    const { first } = this;
    const isLater = step > first[operation];
    this.change(operation, this.places[operation], step, step + hold - 1);
    for (const other of isLater ? behind : before) {
      const limit = isLater ? step + delay : step - operations[other].delay;
      if (isLater ? first[other] < limit : first[other] > limit) this.shift(other, limit);
    }
    for (const value of touches) this.refresh(value);
  }

  flip(transfer: number, flag: number): void {
    this.flags[transfer] ^= flag;
    this.flips.push(transfer);
    this.flips.push(flag);
    if (flag !== FROM_TWIN) return;
    const { from } = this.problem.transfers[transfer];
    this.refresh(from);
    this.refresh(this.problem.values[from].twin);
  }

  /** Raises the price wherever there is an excess, and lets it sink toward `least` elsewhere. */
  reprice(least: number, rise: number, fall: number): void {
    const { room, prices } = this;
    this.toll = 0;
    for (let at = 0; at < room.length; at++) {
      prices[at] = Math.max(least, room[at] < 0 ? prices[at] + rise : prices[at] - (prices[at] - least) * fall);
      if (room[at] < 0) this.toll -= room[at] * prices[at];
    }
  }

  keep(): void {
    this.changes.length = this.flips.length = 0;
  }

  undo(): void {
    const { changes, flips } = this;
    const { data } = changes;
    for (let at = changes.length - 4; at >= 0; at -= 4) this.put(data[at], data[at + 1], data[at + 2], data[at + 3]);
    for (let at = 0; at < flips.length; at += 2) this.flags[flips.data[at]] ^= flips.data[at + 1];
    this.keep();
  }

  private refresh(value: number): void {
    const birth = this.birth(value);
    const death = this.death(value);
    if (birth !== this.first[value] || death !== this.last[value]) this.change(value, this.places[value], birth, death);
  }

  /** The step after the last is the wait for the next start. */
  private birth(value: number): number {
    const { maker, isCaptured } = this.problem.values[value];
    return maker >= 0 ? this.first[maker] + this.problem.operations[maker].delay : isCaptured ? this.steps + 1 : 1;
  }

  private death(value: number): number {
    const { lasting, departures } = this.problem.values[value];
    if (lasting) return this.steps + 1;
    let death = 0;
    for (const transfer of departures)
      if (this.originOf(transfer) === value) death = Math.max(death, this.last[this.problem.transfers[transfer].to]);
    return death;
  }

  private change(item: number, place: number, first: number, last: number): void {
    const { changes } = this;
    changes.push(item);
    changes.push(this.places[item]);
    changes.push(this.first[item]);
    changes.push(this.last[item]);
    this.put(item, place, first, last);
  }

  private put(item: number, place: number, first: number, last: number): void {
    const { room } = this;
    const base = this.places[item] * this.stride;
    for (let at = base + this.first[item], end = base + this.last[item]; at <= end; at++) {
      if (room[at]++ >= 0) continue;
      this.excess--;
      this.toll -= this.prices[at];
    }
    this.places[item] = place;
    this.first[item] = first;
    this.last[item] = last;
    this.book(place, first, last);
  }

  private book(place: number, first: number, last: number): void {
    const { room } = this;
    const base = place * this.stride;
    for (let at = base + first, end = base + last; at <= end; at++) {
      if (--room[at] >= 0) continue;
      this.excess++;
      this.toll += this.prices[at];
    }
  }
}

import { clamp } from '../../base/collections';
import { LATE } from '../../formats/liberty/timing';
import { pinTerminal, type Terminal } from '../../formats/sdc/constraints';
import type { Timer } from '../timing/timer';

/** How hard a slack of a whole period would push a multiplier. More settles sooner, and swings further. */
const GAIN = 14;
const MOST_STEP = 2.5;
/** A link that has had no flow for long keeps this share, so that it can win some back in a few steps. */
const LEAST_SHARE = 1e-3;

/** After so many updates that miss by this share of the period, the sum rises by this factor in each. */
const MOST_MISSES = 12;
const WIDE_MISS = 0.02;
const RISE = 1.15;

/** The Lagrange multipliers, in sites a nanosecond. They are kept by pin, so they outlast edits and timers. */
export class Multipliers {
  /** By twice the terminal, plus the edge. */
  readonly ends = new Map<number, number>();
  /** Each link's share of the flow out of its net, by its two pins and then by pair of edges. */
  readonly shares = new Map<number, number[]>();
  /** What flows back through a latch, which is known only a sweep late. Keyed as `ends` is. */
  readonly borrowed = new Map<number, number>();
  total = 0;
  /** For how many updates in a row timing has been widely missed. */
  private misses = 0;

  /**
   * Raises the multipliers of end points with less slack than `goal`, and lowers the others. Their sum stays between
   * `least` and `most`, and one that is missed starts from a share of `seed` and grows by `push` at least.
   */
  update(
    timer: Timer,
    goal: number,
    period: number,
    { least, most, seed, push }: Record<'least' | 'most' | 'seed' | 'push', number>,
  ): void {
    const slacks = new Map<number, number>();
    for (const { sink, edge, capture, slack } of timer.ends) {
      const key = 2 * sink.terminal + edge;
      if (capture.bound === LATE) slacks.set(key, Math.min(slacks.get(key) ?? Infinity, slack - goal));
    }
    const worst = [...slacks.values()].reduce((a, b) => Math.min(a, b), Infinity);
    // Once the sum is held, only the differences between end points matter.
    const base = least > 0 || (worst < 0 && this.total >= 0.99 * most) ? worst : 0;
    const missed = [...slacks.values()].filter((slack) => slack <= base + 0.02 * period).length;
    const start = Math.max(seed, 0.02 * this.total) / Math.max(1, missed);
    let total = 0;
    for (const [key, slack] of slacks) {
      const own = Math.max(
        this.ends.get(key) ?? 0,
        slack <= Math.min(0, worst / 2) || slack <= base ? start : 1e-4 * start,
      );
      const step = this.step(slack - base - (base ? 0.005 * period : 0), period);
      total += this.ends.set(key, own * (slack < 0 && !base ? Math.max(push, step) : step)).get(key)!;
    }
    this.misses = worst < -WIDE_MISS * period ? this.misses + 1 : 0;
    // Among many end points, those that are met can lose more than those that are missed gain, and then none is cured.
    const floor = this.misses > MOST_MISSES ? Math.min(most, Math.max(least, RISE * this.total)) : least;
    const scale = total > 0 ? clamp(total, floor, most) / total : 1;
    for (const [key, value] of this.ends)
      if (slacks.has(key)) this.ends.set(key, value * scale);
      else this.ends.delete(key);
    this.total = total * scale;
  }

  step(slack: number, period: number): number {
    return clamp(Math.exp((-GAIN * slack) / period), 1 / MOST_STEP, MOST_STEP);
  }

  /** A link that is new has none yet. */
  sharesOf(from: Terminal, output: number): number[] {
    const key = 4 * from + (output & 3);
    return this.shares.get(key) ?? this.shares.set(key, [NaN, NaN, NaN, NaN]).get(key)!;
  }

  /** After pins have been made again under other ids. */
  renumber(pinIds: Map<number, number>): void {
    for (const [from, to] of pinIds) this.exchange(pinTerminal(from), pinTerminal(to));
  }

  /** After the nets of two pins have been exchanged. */
  exchange(a: Terminal, b: Terminal): void {
    for (let output = 0; output < 4; output++) {
      const [first, second] = [this.sharesOf(a, output), this.sharesOf(b, output)];
      this.shares.set(4 * a + output, second).set(4 * b + output, first);
    }
  }

  /** `lead` is how much more slack a link has than the worst into its net. */
  nextShare(share: number, lead: number, period: number): number {
    return Number.isNaN(share)
      ? Math.exp((-4 * GAIN * lead) / period)
      : Math.max(LEAST_SHARE, share) * this.step(2 * lead, period);
  }
}

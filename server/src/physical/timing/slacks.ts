import { EARLY, type Edge, LATE } from '../../formats/liberty/timing';
import { type Link, type Node, PAIRS, type Sink } from './graph';
import { stepsInto } from './steps';
import type { Timer } from './timer';

/** The slack of the worst path through each pin and link. Where no path is checked it is infinite. */
export class Slacks {
  /** Indexed as a `Four` is, by the edge at the pin. */
  private readonly sinks = new Map<Sink, number[]>();
  /** For setup, by pair of edges. */
  private readonly links = new Map<Link, number[]>();

  /** Works the required times back from the end points. They hold until the timer is next updated. */
  constructor(timer: Timer) {
    const { order } = timer;
    for (const { arrivals } of order)
      for (const arrival of arrivals) arrival.required = [Infinity, Infinity, -Infinity, -Infinity];
    const require = (sink: Sink, { time, required }: Node['arrivals'][number], k: number, slack: number): void => {
      if (!(slack < Infinity)) return;
      const own = this.sinks.get(sink) ?? this.sinks.set(sink, [Infinity, Infinity, Infinity, Infinity]).get(sink)!;
      own[k] = Math.min(own[k], slack);
      if (required)
        required[k] = k < EARLY ? Math.min(required[k], time[k] + slack) : Math.max(required[k], time[k] - slack);
    };
    for (const { sink, arrival, capture, edge, slack } of timer.ends)
      require(sink, arrival, capture.bound + edge, slack);
    // What follows a latch that borrows is known only after a pass.
    const borrows = timer.ends.some(({ opening, time }) => opening && time > opening.time);
    for (let pass = borrows ? 3 : 1; pass > 0; pass--)
      for (const node of order.toReversed())
        stepsInto(timer, node, (link, from, fromEdge, tag, toEdge, late, early) => {
          const required = node.arrivals.find((one) => one.tag === tag)?.required;
          if (!required) return;
          const slack = required[LATE + toEdge] - late - from.time[LATE + fromEdge];
          const own = this.links.get(link) ?? this.links.set(link, new Array<number>(PAIRS).fill(Infinity)).get(link)!;
          own[2 * fromEdge + toEdge] = Math.min(own[2 * fromEdge + toEdge], slack);
          require(link.from, from, LATE + fromEdge, slack);
          require(link.from, from, EARLY + fromEdge, from.time[EARLY + fromEdge] + early - required[EARLY + toEdge]);
        });
  }

  /** Of the worse edge, unless one is given. */
  atSink(sink: Sink, bound = LATE, edge?: Edge): number {
    const own = this.sinks.get(sink);
    return !own ? Infinity : edge === undefined ? Math.min(own[bound], own[bound + 1]) : own[bound + edge];
  }

  atNode({ sinks }: Node, bound = LATE): number {
    return sinks.reduce((least, sink) => Math.min(least, this.atSink(sink, bound)), Infinity);
  }

  through(link: Link, pair: number): number {
    return this.links.get(link)?.[pair] ?? Infinity;
  }
}

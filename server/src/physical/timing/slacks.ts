import { EARLY, type Edge, LATE } from '../../formats/liberty/timing';
import type { Arrival, Node, Sink } from './graph';
import { stepsInto, type Visit } from './steps';
import type { Timer } from './timer';

/** The slack of the worst path through each pin and link. Where no path is checked it is infinite. */
export class Slacks {
  /** Works the required times back from the end points. They hold until the timer is next updated. */
  constructor(timer: Timer) {
    const { order } = timer;
    for (const { arrivals, sinks } of order) {
      for (const arrival of arrivals) arrival.required = [Infinity, Infinity, -Infinity, -Infinity];
      for (const { slacks, links } of sinks) {
        slacks[0] = slacks[1] = slacks[2] = slacks[3] = Infinity;
        for (const { slacks: own } of links) own[0] = own[1] = own[2] = own[3] = Infinity;
      }
    }
    for (const { sink, arrival, capture, edge, slack } of timer.ends)
      require(sink, arrival, capture.bound + edge, slack);
    // What follows a latch that borrows is known only after a pass.
    const borrows = timer.ends.some(({ opening, time }) => opening && time > opening.time);
    let arrivals: Arrival[] = [];
    const visit: Visit = (link, from, fromEdge, tag, toEdge, { late, early }) => {
      let at = 0;
      while (at < arrivals.length && arrivals[at].tag !== tag) at++;
      if (at === arrivals.length) return;
      const required = arrivals[at].required!;
      const slack = required[LATE + toEdge] - late - from.time[LATE + fromEdge];
      if (slack < link.slacks[2 * fromEdge + toEdge]) link.slacks[2 * fromEdge + toEdge] = slack;
      require(link.from, from, LATE + fromEdge, slack);
      require(link.from, from, EARLY + fromEdge, from.time[EARLY + fromEdge] + early - required[EARLY + toEdge]);
    };
    for (let pass = borrows ? 3 : 1; pass > 0; pass--)
      for (let rank = order.length - 1; rank >= 0; rank--) {
        ({ arrivals } = order[rank]);
        stepsInto(timer, order[rank], visit);
      }
  }

  /** Of the worse edge, unless one is given. */
  atSink({ slacks }: Sink, bound = LATE, edge?: Edge): number {
    return edge === undefined ? Math.min(slacks[bound], slacks[bound + 1]) : slacks[bound + edge];
  }

  atNode({ sinks }: Node, bound = LATE): number {
    return sinks.reduce((least, sink) => Math.min(least, this.atSink(sink, bound)), Infinity);
  }
}

function require({ slacks }: Sink, { time, required }: Arrival, k: number, slack: number): void {
  if (!(slack < Infinity)) return;
  if (slack < slacks[k]) slacks[k] = slack;
  if (required)
    required[k] = k < EARLY ? Math.min(required[k], time[k] + slack) : Math.max(required[k], time[k] - slack);
}

import { EARLY, type Edge, LATE } from '../../formats/liberty/timing';
import { endsAt } from './checks';
import { type Arrival, arrivalsAt, isLive, type Link, type Node, PAIRS } from './graph';
import type { Tag } from './tags';
import type { Timer } from './timer';

/** What a step adds to a signal's time. Through a latch, which no early path takes, `early` is NaN. */
export interface Step {
  late: number;
  early: number;
}

/** One way for a signal to get from the net before a link to the net after it. `step` holds only during the call. */
export type Visit = (link: Link, from: Arrival, fromEdge: Edge, tag: Tag, toEdge: Edge, step: Step) => void;

// Fractions that are passed as arguments are boxed, which was most of the timer's garbage.
const step: Step = { late: NaN, early: NaN };

/** Arrivals, required times and traced paths all go by these steps, so that they agree. */
export function stepsInto(timer: Timer, node: Node, visit: Visit): void {
  const { tags } = timer;
  const { derates } = timer.constraints;
  for (const driver of node.drivers)
    for (const link of driver.links) {
      if (!isLive(link)) continue;
      const { from: sink, delays, set } = link;
      if (set.kind === 'latch') {
        stepsThroughLatch(timer, link, visit);
        continue;
      }
      for (const arrival of arrivalsAt(sink)) {
        const own = arrival.tag;
        if (set.kind === 'launch' && !own.isClock) continue;
        const staysClock = own.isClock && set.kind === 'logic';
        const { cell } = staysClock ? derates.clock : derates.data;
        const share = staysClock && !own.clock!.propagated ? 0 : 1;
        const wire = sink.ownClocks || (own.isClock && !own.clock!.propagated) ? 0 : 1;
        const { net } = own.isClock ? derates.clock : derates.data;
        for (let pair = 0; pair < PAIRS; pair++) {
          const fromEdge = (pair >> 1) as Edge;
          const toEdge = (pair & 1) as Edge;
          if (Number.isNaN(delays[pair])) continue;
          if (arrival.time[LATE + fromEdge] === -Infinity && arrival.time[EARLY + fromEdge] === Infinity) continue;
          let tag = own.isClock && !staysClock ? launchedBy(timer, link, own, fromEdge) : own;
          if (sink.isNamed) tag = tags.through(tag, sink.terminal, fromEdge);
          if (driver.isNamed) tag = tags.through(tag, driver.terminal, toEdge);
          step.late = wire * sink.delay[fromEdge] * net[fromEdge] + share * delays[pair] * cell[LATE + toEdge];
          step.early =
            wire * sink.delay[EARLY + fromEdge] * net[EARLY + fromEdge] +
            share * delays[PAIRS + pair] * cell[EARLY + toEdge];
          visit(link, arrival, fromEdge, tag, toEdge, step);
        }
      }
    }
}

function launchedBy(
  { tags }: Timer,
  { from, to }: Link,
  { clock, edge }: Pick<Tag, 'clock' | 'edge'>,
  pinEdge: Edge,
): Tag {
  return tags.launched(clock, edge, from.isNamed || to.isNamed ? [from.terminal, to.terminal] : [], pinEdge);
}

/** Data that comes after a latch has opened goes on as if that edge had launched it, late by the time it borrowed. */
function stepsThroughLatch(timer: Timer, link: Link, visit: Visit): void {
  for (const { opening, time, required, arrival, edge, capture } of endsAt(timer, link.from)) {
    if (!opening || time <= opening.time) continue;
    const opens = { clock: capture.by!.clock, edge: (1 - capture.by!.edge) as Edge };
    const launched = launchedBy(timer, { ...link, from: capture.pin! }, opens, (1 - capture.pinEdge!) as Edge);
    for (const toEdge of [0, 1] as const) {
      const delay = link.delays[2 * edge + toEdge] * timer.constraints.derates.data.cell[LATE + toEdge];
      const late = Math.min(time, required) - opening.separation + delay - arrival.time[LATE + edge];
      const tag = link.to.isNamed ? timer.tags.through(launched, link.to.terminal, toEdge) : launched;
      if (!Number.isNaN(delay)) visit(link, arrival, edge, tag, toEdge, { late, early: NaN });
    }
  }
}

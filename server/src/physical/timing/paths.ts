import { minBy } from '../../base/collections';
import { type Bound, type Edge, LATE } from '../../formats/liberty/timing';
import type { Arrival, Link, Node } from './graph';
import { stepsInto } from './steps';
import type { Timer } from './timer';

/** One net of a path, and the link that led to it. The first has none. */
export interface PathStep {
  node: Node;
  arrival: Arrival;
  edge: Edge;
  link?: Link;
}

/** The path that sets an arrival, from its start: an input, a clock's source, or the latch that it borrowed through. */
export function tracePath(timer: Timer, last: PathStep, bound: Bound): PathStep[] {
  const path = [{ ...last }];
  for (let [step] = path; ;) {
    const { node, arrival, edge } = step;
    const causes: { link: Link; before: PathStep; error: number }[] = [];
    stepsInto(timer, node, (link, from, fromEdge, tag, toEdge, { late, early }) => {
      const error = Math.abs(
        from.time[bound + fromEdge] + (bound === LATE ? late : early) - arrival.time[bound + edge],
      );
      if (tag === arrival.tag && toEdge === edge && error < 1e-6)
        causes.push({ link, before: { node: link.from.node!, arrival: from, edge: fromEdge }, error });
    });
    const cause = minBy(causes, ({ error }) => error);
    step.link = cause?.link;
    if (!cause || cause.link.set.kind === 'latch' || cause.link.from.ownClocks) return path.reverse();
    path.push((step = cause.before));
  }
}

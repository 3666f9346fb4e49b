import { EARLY, type Edge, EDGES, LATE, RISE } from '../../formats/liberty/timing';
import { type Clock, idOf, type Terminal } from '../../formats/sdc/constraints';
import { outsideLatency } from './checks';
import { lastShared } from './clock-edges';
import { type Arrival, type Driver, isLive, type Link, type Node, PAIRS, SWITCHING } from './graph';
import { stepsInto } from './steps';
import type { Tag } from './tags';
import type { Timer } from './timer';

/** Finds when each tag's signals reach a node, from the nodes before it. */
export function findArrivals(timer: Timer, node: Node): void {
  let arrivals: Arrival[] = [];
  let parent: Node | undefined;
  let hasParents = false as boolean;
  stepsInto(timer, node, (link, from, fromEdge, tag, toEdge, { late, early }) => {
    const to = entryFor(arrivals, tag);
    const before = link.from.node!;
    if (tag.isClock) hasParents ||= (parent ??= before) !== before;
    // A clock tree without a spread has no pessimism to give back, and is not kept track of.
    const launch = from.tag.isClock && !tag.isClock && before.spread > 0 ? before : undefined;
    const isPassed = link.set.kind !== 'latch';
    merge(
      to,
      LATE + toEdge,
      from.time[LATE + fromEdge] + late,
      launch ?? (isPassed ? from.common?.[LATE + fromEdge] : undefined),
    );
    if (isPassed)
      merge(to, EARLY + toEdge, from.time[EARLY + fromEdge] + early, launch ?? from.common?.[EARLY + fromEdge]);
  });
  for (const driver of node.drivers) {
    for (const link of driver.links)
      if (link.set.kind === 'launch' && isLive(link) && !link.from.node!.isClock) addUnclocked(timer, link, arrivals);
    const own = driver.isNamed && clocksFrom(timer, driver.terminal, arrivals, driver.delay);
    if (own) arrivals = own;
    else if (!driver.gate && node.level === SWITCHING) addInput(timer, driver, arrivals);
  }
  node.arrivals = arrivals;
  node.isClock = arrivals.some(({ tag }) => tag.isClock);
  node.clockParent = hasParents ? undefined : parent;
  node.spread = 0;
  if (node.isClock) finishClock(node);
  for (const sink of node.sinks)
    if (sink.isNamed) sink.ownClocks = clocksFrom(timer, sink.terminal, arrivals, sink.delay);
}

function entryFor(arrivals: Arrival[], tag: Tag): Arrival {
  for (const arrival of arrivals) if (arrival.tag === tag) return arrival;
  const arrival: Arrival = {
    tag,
    time: [-Infinity, -Infinity, Infinity, Infinity],
    required: undefined,
    common: undefined,
  };
  arrivals.push(arrival);
  return arrival;
}

function merge(to: Arrival, k: number, time: number, common?: Node): void {
  const gain = k < EARLY ? time - to.time[k] : to.time[k] - time;
  if (gain > 0) to.time[k] = time;
  if (common === to.common?.[k]) return;
  const winner = gain > 0 ? common : to.common?.[k];
  const loser = gain > 0 ? to.common?.[k] : common;
  // The other path can be forgotten if it stays the better one even with less credit.
  const shared = Math.abs(gain) < (winner?.spread ?? 0) ? lastShared(winner, loser) : winner;
  (to.common ??= [undefined, undefined, undefined, undefined])[k] =
    Math.abs(gain) < (winner?.spread ?? 0) - (shared?.spread ?? 0) ? shared : winner;
}

/** The clocks that are defined at a terminal. A generated one is as late as its master is there. */
function clocksFrom(
  { constraints, tags }: Timer,
  terminal: Terminal,
  before: Arrival[],
  delay: number[],
): Arrival[] | undefined {
  const clocks = constraints.clocks.filter(({ sources }) => sources.includes(terminal));
  const arrivals: Arrival[] = [];
  const inherited = ({ generated }: Clock, k: number): number | undefined => {
    const times = before.flatMap(({ tag, time }) =>
      tag.clock === generated?.master && Number.isFinite(time[k]) ? time[k] : [],
    );
    return generated && times.length > 0 ? (k < EARLY ? Math.max : Math.min)(...times) : undefined;
  };
  for (const clock of clocks)
    for (let k = 0; k < 4; k++) {
      const source = clock.sourceLatency[k];
      const time = clock.propagated ? (source || (inherited(clock, k) ?? 0)) + delay[k] : source + clock.latency[k];
      merge(entryFor(arrivals, tags.ofClock(clock, (k & 1) as Edge)), k, time);
    }
  return clocks.length > 0 ? arrivals : undefined;
}

function addInput(timer: Timer, { terminal, isNamed, delay: loading }: Driver, arrivals: Arrival[]): void {
  const { constraints, tags } = timer;
  if (constraints.cases.has(terminal) || constraints.disabled.has(terminal)) return;
  const delays = constraints.ports.get(idOf(terminal))?.inputDelays ?? [];
  for (const given of delays.length > 0 ? delays : [undefined])
    for (const edge of EDGES) {
      const launched = tags.launched(given?.clock, given?.clockEdge ?? RISE, isNamed ? [terminal] : [], edge);
      const to = entryFor(arrivals, tags.through(launched, terminal, edge));
      for (const bound of [LATE, EARLY] as const)
        merge(
          to,
          bound + edge,
          (given ? given.delay[bound + edge] + outsideLatency(timer, given, bound) : 0) + loading[bound + edge],
        );
    }
}

/** A register that no clock reaches starts paths all the same, at time zero. */
function addUnclocked({ tags }: Timer, { from, to, delays }: Link, arrivals: Arrival[]): void {
  if (from.ownClocks) return;
  const entry = entryFor(
    arrivals,
    tags.launched(undefined, RISE, from.isNamed || to.isNamed ? [from.terminal, to.terminal] : [], RISE),
  );
  for (let pair = 0; pair < PAIRS; pair++)
    for (const bound of [LATE, EARLY]) merge(entry, bound + (pair & 1), delays[2 * bound + pair]);
}

function finishClock(node: Node): void {
  const clocks = node.arrivals.filter(({ tag }) => tag.isClock);
  const spreads = clocks
    .flatMap(({ time }) => EDGES.map((edge) => time[LATE + edge] - time[EARLY + edge]))
    .filter(Number.isFinite);
  node.spread = Math.max(0, spreads.length > 0 ? Math.min(...spreads) : 0);
  if (clocks.some(({ tag }) => tag.clock!.propagated)) return;
  const { slew } = clocks[0].tag.clock!;
  node.slew = [...slew];
  for (const sink of node.sinks) sink.slew = [...slew];
}

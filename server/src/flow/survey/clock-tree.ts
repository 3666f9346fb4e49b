import { sum } from '../../base/collections';
import { plural } from '../../base/wording';
import { EDGES, LATE } from '../../formats/liberty/timing';
import type { Clock } from '../../formats/sdc/constraints';
import { clocksAt } from '../../physical/timing/checks';
import { isClockPin } from '../../physical/timing/clock-figures';
import type { End, Node, Sink } from '../../physical/timing/graph';
import { nameOf } from '../../physical/timing/path-report';
import type { Timer } from '../../physical/timing/timer';
import type { Entry, Listing } from '../../view/survey';
import { ns, ownRangeAt } from '../timing-faults';
import type { TimingResult } from '../timing-report';
import type { Places } from './places';

/** Gates deeper than this are no clock tree, and would only exhaust the stack. */
const MOST_LEVELS = 200;

interface Branch {
  entry: Entry;
  /** The earliest and the latest that the clock comes to a register below. */
  span: [number, number];
  registers: number;
}

/** Each clock's buffers and gates down to its registers, with their latencies at the first corner. */
export function clockListing(timing: TimingResult | undefined, places: Places): Listing {
  const timer = timing?.timers[0];
  const entries = timer?.constraints.clocks.flatMap((clock) => treeOf(timer, clock, places)) ?? [];
  const summary =
    entries.length > 0
      ? `When the clock comes to the registers. The widest skew is ${ns(timing!.figures.skewNs)}.`
      : 'No clock reaches a register, so there is no clock tree.';
  return { name: 'Clock', summary, entries };
}

function treeOf(timer: Timer, clock: Clock, places: Places): Entry[] {
  const seen = new Set<Node>();
  const latencyAt = (sink: Sink): number | undefined => {
    const edge = sink.links.find(({ set }) => set.kind === 'launch')?.set.arcs[0].fromEdge ?? EDGES[0];
    return clocksAt(timer, sink, LATE + edge).find(({ by }) => by.clock === clock)?.latency;
  };
  const branchOf = (at: End, from: End | undefined, span: Branch['span'], below: Branch[]): Branch => {
    const registers = below.length > 0 ? sum(below, (one) => one.registers) : 1;
    const type = at.gate?.cell?.name.replace(/^.*__/, '') ?? 'port';
    const entry = {
      label: nameOf(timer, at),
      detail: below.length > 0 ? `${type}, ${plural(registers, 'register')}` : type,
      value: ns(span[0]) === ns(span[1]) ? ns(span[0]) : `${span[0].toFixed(3)} to ${ns(span[1])}`,
      objects: places.ofOwner(at.terminal),
      net: below.length > 0 ? places.ofNet(at.node!.net) : undefined,
      lines: from ? [places.line(from.terminal, at.terminal)] : [],
      source: ownRangeAt(timer, at.terminal),
      children: below.length > 0 ? below.map((one) => one.entry) : undefined,
    };
    return { entry, span, registers };
  };
  const grow = (at: End, from: End | undefined, level: number): Branch[] => {
    const { node } = at;
    if (!node?.isClock || seen.has(node) || level > MOST_LEVELS) return [];
    seen.add(node);
    const below = node.sinks.flatMap((sink): Branch[] => {
      const latency = isClockPin(sink) ? latencyAt(sink) : undefined;
      if (latency !== undefined) return [branchOf(sink, at, [latency, latency], [])];
      return isClockPin(sink) ? [] : sink.links.flatMap(({ to }) => grow(to, at, level + 1));
    });
    const span = below.reduce<Branch['span']>(
      ([early, late], one) => [Math.min(early, one.span[0]), Math.max(late, one.span[1])],
      [Infinity, -Infinity],
    );
    return below.length > 0 ? [branchOf(at, from, span, below)] : [];
  };
  return clock.sources.flatMap((terminal) => {
    const source = timer.graph.drivers.get(terminal) ?? timer.graph.sinks.get(terminal);
    return (source ? grow(source, undefined, 0) : []).map(({ entry }) => ({
      ...entry,
      label: entry.label === clock.name ? clock.name : `${clock.name} at ${entry.label}`,
    }));
  });
}

import {
  type Bound,
  type Check,
  EARLY,
  type Edge,
  EDGES,
  FALL,
  LATE,
  lookUp,
  RISE,
} from '../../formats/liberty/timing';
import { type Clock, idOf, type PortDelay } from '../../formats/sdc/constraints';
import { areUnrelated, type ClockEdge, lastShared, pulseAfter, separation, uncertaintyOf } from './clock-edges';
import { type Arrival, arrivalsAt, isLive, type Sink, SWITCHING } from './graph';
import type { Timer } from './timer';

/** One clock edge that an end point is checked against. */
export interface Capture {
  kind: Check['kind'] | 'output' | 'gating';
  bound: Bound;
  by?: ClockEdge;
  /** The pin that the clock comes to, with its edge and arrival there. */
  pin?: Sink;
  pinEdge?: Edge;
  latency: number;
  /** What the cell or the outside needs, by the data's edge: before the clock for setup, and after it for hold. */
  margins: number[];
  /** Of a latch: how late its opening edge is. The check itself is against the closing edge. */
  openLatency?: number;
}

/** The worst paths of one tag and edge into an end point. Times count from their launching edge. */
export interface PathEnd {
  sink: Sink;
  arrival: Arrival;
  edge: Edge;
  capture: Capture;
  /** To the capturing edge, or the delay that an exception allows. */
  separation: number;
  isByException: boolean;
  uncertainty: number;
  /** The pessimism of a clock path that launch and capture share. */
  credit: number;
  time: number;
  required: number;
  slack: number;
  /** Of a latch: when it opens, and how far that edge is from the launching one. */
  opening?: { time: number; separation: number };
}

/** The slack as timers print it: that of a latch is to its opening edge, and zero while it borrows. */
export function reportedSlack({ slack, opening, time }: PathEnd): number {
  return opening && slack >= 0 ? Math.max(0, Math.min(slack, opening.time - time)) : slack;
}

export function wireDelayAt({ constraints: { derates } }: Timer, sink: Sink, { tag }: Arrival, k: number): number {
  if (sink.ownClocks || (tag.isClock && !tag.clock!.propagated)) return 0;
  return sink.delay[k] * (tag.isClock ? derates.clock : derates.data).net[k];
}

/** Every check at a sink, with each tag and edge that it holds for. */
export function endsAt(timer: Timer, sink: Sink): PathEnd[] {
  const { constraints, tags } = timer;
  const ends: PathEnd[] = [];
  if (sink.isNamed && (constraints.disabled.has(sink.terminal) || constraints.cases.has(sink.terminal))) return ends;
  for (const capture of capturesAt(timer, sink)) {
    const { bound, by, latency, margins } = capture;
    const isSetup = bound === LATE;
    const sign = isSetup ? 1 : -1;
    for (const arrival of arrivalsAt(sink))
      for (const edge of EDGES) {
        const time = arrival.time[bound + edge] + wireDelayAt(timer, sink, arrival, bound + edge);
        if (!Number.isFinite(time) || Number.isNaN(margins[edge]) || (capture.kind === 'gating' && arrival.tag.isClock))
          continue;
        const tag = sink.isNamed ? tags.through(arrival.tag, sink.terminal, edge) : arrival.tag;
        const ruling = tags.ruling(tag, isSetup, sink.terminal, edge, by?.clock, by?.edge ?? RISE);
        const { overriding } = ruling;
        // As in OpenSTA, what has no clock is taken to reach an output from time zero of that output's clock.
        const assumed = capture.kind === 'output' && by ? { clock: by.clock, edge: RISE as Edge } : undefined;
        const launch = tag.clock ? (tag as ClockEdge) : assumed;
        if (overriding ? overriding.kind === 'false' : !launch || !by) continue;
        if (launch && by && areUnrelated(launch.clock, by.clock, constraints)) continue;
        let apart = overriding?.value ?? 0;
        // A gate's enable must hold until the end of the same pulse that it was set up for.
        if (!overriding && capture.kind === 'gating' && !isSetup) {
          const opens = { clock: by!.clock, edge: (1 - by!.edge) as Edge };
          apart = separation(launch!, opens, false, ruling) + pulseAfter(opens);
        } else if (!overriding) apart = separation(launch!, by!, isSetup, ruling);
        const uncertainty = by ? uncertaintyOf(tag, by, isSetup ? 'setup' : 'hold', constraints) : 0;
        const credit = lastShared(arrival.common?.[bound + edge], capture.pin?.node)?.spread ?? 0;
        const required = apart + latency + sign * (credit - uncertainty - margins[edge]);
        const slack = sign * (required - time);
        const isByException = overriding !== undefined;
        const end: PathEnd = {
          sink,
          arrival,
          edge,
          capture,
          separation: apart,
          isByException,
          uncertainty,
          credit,
          time,
          required,
          slack,
        };
        if (capture.openLatency !== undefined && !overriding) {
          const toOpening = apart - by!.clock.period + pulseAfter(by!);
          end.opening = { time: toOpening + capture.openLatency + credit - uncertainty, separation: toOpening };
        }
        ends.push(end);
      }
  }
  return ends;
}

export function isEndPoint(sink: Sink): boolean {
  return !sink.gate || sink.checks.length > 0 || sink.isNamed || gatedClock(sink) !== undefined;
}

/** How late a clock is outside the design, for an input or output delay. */
export function outsideLatency(timer: Timer, { clock, clockEdge, includes }: PortDelay, bound: Bound): number {
  if (!clock) return 0;
  const k = bound + clockEdge;
  const source = clock.generated && clock.propagated ? sourceTime(timer, clock, k) : clock.sourceLatency[k];
  return (includes.source ? 0 : source) + (includes.network || clock.propagated ? 0 : clock.latency[k]);
}

function sourceTime({ graph }: Timer, clock: Clock, k: number): number {
  const arrivals = graph.sinks.get(clock.sources[0])?.ownClocks ?? graph.drivers.get(clock.sources[0])?.node?.arrivals;
  return arrivals?.find(({ tag, time }) => tag.clock === clock && Number.isFinite(time[k]))?.time[k] ?? 0;
}

/** The clock edges that make a pin switch one way, each with its latency there. */
export function clocksAt(timer: Timer, pin: Sink, k: number): { by: ClockEdge; latency: number }[] {
  return arrivalsAt(pin).flatMap((arrival) =>
    arrival.tag.isClock && Number.isFinite(arrival.time[k])
      ? { by: arrival.tag as ClockEdge, latency: arrival.time[k] + wireDelayAt(timer, pin, arrival, k) }
      : [],
  );
}

export function capturesAt(timer: Timer, sink: Sink): Capture[] {
  const { constraints } = timer;
  const captures: Capture[] = [];
  const add = (kind: Capture['kind'], bound: Bound, pin: Sink, pinEdge: Edge, margins: number[]): void => {
    const isLatch = kind === 'setup' && sink.links.some(({ set }) => set.kind === 'latch');
    const opening = isLatch ? clocksAt(timer, pin, EARLY + 1 - pinEdge) : [];
    for (const { by, latency } of clocksAt(timer, pin, EARLY - bound + pinEdge)) {
      const openLatency = opening.find((one) => one.by.clock === by.clock)?.latency;
      captures.push({ kind, bound, by, pin, pinEdge, latency, margins, openLatency });
    }
  };
  for (const { kind, clockPin, clockEdge, tables } of sink.checks) {
    const pin = sink.gate!.sinks.find((one) => one.pin?.name === clockPin);
    if (!pin) continue;
    const bound = kind === 'setup' || kind === 'recovery' ? LATE : EARLY;
    const clockSlew = pin.slew[EARLY - bound + clockEdge];
    const margin = (edge: Edge): number =>
      tables[edge]
        ? lookUp(tables[edge], clockSlew, sink.slew[bound + edge]) * constraints.derates.check[bound + edge]
        : NaN;
    add(kind, bound, pin, clockEdge, EDGES.map(margin));
  }
  const gated = gatedClock(sink);
  if (gated) {
    const { setup, hold } = constraints.gatingMargins;
    add('gating', LATE, gated.pin, gated.opens, [setup, setup]);
    add('gating', EARLY, gated.pin, (1 - gated.opens) as Edge, [hold, hold]);
  }
  const delays = sink.gate ? [] : (constraints.ports.get(idOf(sink.terminal))?.outputDelays ?? []);
  for (const bound of [LATE, EARLY] as const) {
    for (const one of delays) {
      const margins = EDGES.map((edge) => (bound === LATE ? 1 : -1) * one.delay[bound + edge]);
      const by = one.clock && { clock: one.clock, edge: one.clockEdge };
      captures.push({
        kind: 'output',
        bound,
        by,
        latency: outsideLatency(timer, one, (EARLY - bound) as Bound),
        margins,
      });
    }
    // Where there is no clock, a path may still have a delay of its own to keep.
    const isNamedEnd = sink.isNamed && constraints.exceptions.some(({ to }) => to?.terminals.has(sink.terminal));
    if ((!sink.gate || isNamedEnd) && !sink.node?.isClock && !captures.some((one) => one.bound === bound))
      captures.push({ kind: 'output', bound, latency: 0, margins: [0, 0] });
  }
  return captures;
}

/** Where a sink enables a clock through an AND or an OR: the clock's pin, and its edge that starts a pulse. */
function gatedClock({ gate, node, links }: Sink): { pin: Sink; opens: Edge } | undefined {
  if (links.length !== 1 || !links[0].to.node?.isClock || !node || node.isClock || node.level !== SWITCHING)
    return undefined;
  const { table } = links[0].to.pin!;
  const pin = gate!.sinks.find((one) => one.node?.isClock && one.links.some(isLive));
  if (table === undefined || !pin) return undefined;
  const { inputs } = gate!.cell!;
  const rows = table.toString(2).padStart(1 << inputs.length, '0');
  // Such a gate has one row that differs from all others, and there every input lets the rest through.
  const odd = ['0', '1'].find((level) => rows.indexOf(level) === rows.lastIndexOf(level));
  if (!odd) return undefined;
  const row = rows.length - 1 - rows.indexOf(odd);
  return { pin, opens: (row >> inputs.indexOf(pin.pin!.name)) & 1 ? RISE : FALL };
}

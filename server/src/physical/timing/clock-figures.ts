import { append } from '../../base/collections';
import { EARLY, EDGES, LATE, lookUp } from '../../formats/liberty/timing';
import type { Clock } from '../../formats/sdc/constraints';
import { clocksAt } from './checks';
import { pulseAfter } from './clock-edges';
import type { Sink } from './graph';
import type { Timer } from './timer';

export interface PulseCheck {
  sink: Sink;
  width: number;
  slack: number;
}

/** The clock pins of flip-flops, latches and other cells that store. */
export function clockPins({ graph }: Timer): Sink[] {
  return [...graph.sinks.values()].filter(isClockPin);
}

export function isClockPin({ links, gate, pin }: Sink): boolean {
  const cell = gate?.cell;
  if (!cell || cell.storage === 'clock gate') return false;
  return links.some(({ set }) => set.kind === 'launch') || cell.checks.some(({ clockPin }) => clockPin === pin?.name);
}

/** The widest gap between the latencies of one clock's registers. */
export function skewOf(timer: Timer): number {
  const latencies = new Map<Clock, number[]>();
  for (const sink of clockPins(timer)) {
    const edge = sink.links.find(({ set }) => set.kind === 'launch')?.set.arcs[0].fromEdge ?? 0;
    for (const { by, latency } of clocksAt(timer, sink, LATE + edge)) append(latencies, by.clock, latency);
  }
  const spans = Array.from(latencies.values(), (own) => own.sort((a, b) => a - b).at(-1)! - own[0]);
  return Math.max(0, ...spans);
}

/** Each clock pulse that a cell asks a least width of. */
export function pulseChecks(timer: Timer): PulseCheck[] {
  return timer.order.flatMap(({ isClock, sinks, spread }) =>
    (isClock ? sinks : []).flatMap((sink) =>
      EDGES.flatMap((edge) => {
        const table = sink.pin?.minPulse[edge];
        if (!table) return [];
        const closings = clocksAt(timer, sink, EARLY + 1 - edge);
        return clocksAt(timer, sink, LATE + edge).flatMap(({ by, latency }) => {
          const closing = closings.find((one) => one.by.clock === by.clock && one.by.edge !== by.edge);
          if (!closing) return [];
          const width = pulseAfter(by) + closing.latency - latency + spread;
          return { sink, width, slack: width - lookUp(table, sink.slew[LATE + edge], sink.slew[LATE + edge]) };
        });
      }),
    ),
  );
}

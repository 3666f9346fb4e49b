import { minBy, tally } from '../../base/collections';
import { EARLY, LATE } from '../../formats/liberty/timing';
import type { Sink } from '../timing/graph';
import { dataPath } from '../timing/path-report';
import { Slacks } from '../timing/slacks';
import type { Timer } from '../timing/timer';
import { bufferDelay } from './clusters';
import { pointsOf, type Workshop } from './workshop';

/** Each round adds at most one cell to a path. */
const MOST_ROUNDS = 40;

/** Delays the paths that have less hold slack than `margin`, in ns, wherever that costs no setup. */
export function repairHold(shop: Workshop, margin: number): void {
  for (const timer of shop.timers)
    for (let round = 0; round < MOST_ROUNDS; round++) {
      timer.update();
      if (timer.worstSlack(EARLY) >= margin || !addDelays(shop, timer, margin)) break;
    }
}

/** One cell serves all the paths through its pin, so each goes where the most of them meet. */
function addDelays(shop: Workshop, timer: Timer, margin: number): boolean {
  const { editor, choices } = shop;
  shop.timer.update();
  const setups = new Slacks(shop.timer);
  const missed = timer.ends
    .filter(({ capture, slack }) => capture.bound === EARLY && slack < margin)
    .sort((a, b) => a.slack - b.slack);
  const paths = missed.map((end) => ({
    need: margin - end.slack,
    sinks: [...dataPath(timer, end).flatMap(({ link }) => link?.from ?? []), end.sink].filter(
      ({ node }) => !node!.isClock,
    ),
  }));
  const counts = new Map<Sink, number>();
  for (const { sinks } of paths) for (const sink of sinks) tally(counts, sink);
  const delayed = new Set<Sink>();
  for (const { need, sinks } of paths) {
    if (sinks.some((sink) => delayed.has(sink))) continue;
    const offers = sinks.flatMap((sink, place) => {
      const slow = shop.timer.graph.sinks.get(sink.terminal)!;
      if (!editor.maySplit(sink.node!)) return [];
      return choices.buffers.flatMap((choice) => {
        const late = bufferDelay(choice, Math.max(slow.slew[LATE], slow.slew[LATE + 1]), slow.capacitance[LATE]);
        const cell = timer.library.find(choice.cell.name)!;
        const { least } = bufferDelay(
          { ...choice, cell },
          Math.min(sink.slew[EARLY], sink.slew[EARLY + 1]),
          sink.capacitance[EARLY],
        );
        if (least <= 0 || editor.area + choice.area > shop.room) return [];
        // A hold miss breaks the chip at any speed, so setup gives way if there is no other place.
        const harm = Math.max(0, 1.2 * late.delay - setups.atSink(slow));
        return {
          sink,
          choice,
          cost: 1e6 * harm + (choice.area * Math.ceil(need / least)) / counts.get(sink)! - 1e-3 * place,
        };
      });
    });
    const best = minBy(offers, ({ cost }) => cost);
    if (!best) continue;
    const { sink, choice } = best;
    editor.insertBuffer(
      sink.node!.net,
      [sink.terminal],
      choice,
      pointsOf(shop, [sink, sink.node!.drivers[0]])[0],
      'hold',
    );
    delayed.add(sink);
  }
  return delayed.size > 0;
}

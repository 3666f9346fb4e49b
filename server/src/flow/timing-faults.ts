import { groupBy, minBy } from '../base/collections';
import type { Details, Diagnostics } from '../base/diagnostics/diagnostic';
import { type SourceRange, wholeFile } from '../base/source';
import { listed, plural } from '../base/wording';
import { type Bound, EARLY, LATE } from '../formats/liberty/timing';
import { idOf, isPort, type Terminal } from '../formats/sdc/constraints';
import type { PathEnd } from '../physical/timing/checks';
import { clockPins, pulseChecks } from '../physical/timing/clock-figures';
import { arrivalsAt, SWITCHING } from '../physical/timing/graph';
import { limitViolations } from '../physical/timing/limits';
import { dataPath, nameOf, startOf } from '../physical/timing/path-report';
import type { PathStep } from '../physical/timing/paths';
import type { Timer } from '../physical/timing/timer';

/** Less than this, in ns, is the rounding of sums and no miss. */
export const ROUNDING = 1e-9;
const MOST_LIMITS_TOLD = 10;
const MOST_LINES_TOLD = 10;

export const ns = (time: number): string => `${time.toFixed(3)} ns`;

/** A cell that closing timing added has none. */
export function ownRangeAt({ db }: Timer, terminal: Terminal): SourceRange | undefined {
  const owner = isPort(terminal)
    ? db.ports.get(idOf(terminal))
    : db.instances.get(db.pins.get(idOf(terminal)).instance);
  return db.rangeOf(owner);
}

function rangeAt(timer: Timer, terminal: Terminal): SourceRange {
  const { db } = timer;
  return ownRangeAt(timer, terminal) ?? db.rangeOf(db) ?? wholeFile(db.name);
}

/** What is missed at one corner. `where` names the corner, if there are several. */
export function reportMisses(timer: Timer, where: string, diagnostics: Diagnostics): void {
  for (const bound of [LATE, EARLY] as const) reportSlack(timer, bound, where, diagnostics);
  const pulse = minBy(pulseChecks(timer), ({ slack }) => slack);
  if (pulse && pulse.slack < -ROUNDING) {
    const message = `The clock pulse at ${nameOf(timer, pulse.sink)} lasts ${ns(pulse.width)}${where}, and must last ${ns(pulse.width - pulse.slack)}.`;
    diagnostics.add('timing/pulse', rangeAt(timer, pulse.sink.terminal), message);
  }
  for (const [kind, own] of groupBy(limitViolations(timer), (one) => one.kind)) {
    const worst = Array.from(groupBy(own, ({ node }) => node).values(), (all) =>
      minBy(all, ({ value, limit }) => limit / value)!,
    );
    const figure = (value: number): string =>
      kind === 'slew' ? ns(value) : kind === 'fanout' ? String(value) : `${value.toFixed(3)} pF`;
    worst.sort((a, b) => a.limit / a.value - b.limit / b.value);
    worst.slice(0, MOST_LIMITS_TOLD).forEach((one, k) => {
      const more = k === 0 && worst.length > 1 ? ` ${plural(worst.length, 'net')} are past such a limit.` : '';
      const message = `The ${kind} at ${nameOf(timer, one)} is ${figure(one.value)}${where}, and may be ${figure(one.limit)}.${more}`;
      diagnostics.add('timing/limit', rangeAt(timer, one.terminal), message);
    });
  }
}

/** One diagnostic for each line that ends a path which misses, the worst lines first. */
function reportSlack(timer: Timer, bound: Bound, where: string, diagnostics: Diagnostics): void {
  const missed = timer.ends
    .filter(({ capture, slack }) => capture.bound === bound && slack < -ROUNDING)
    .sort((a, b) => a.slack - b.slack);
  const lines = [...groupBy(missed, ({ sink }) => lineOf(rangeAt(timer, sink.terminal))).values()];
  const countOf = (ends: PathEnd[]): number => new Set(ends.map(({ sink }) => sink)).size;
  lines.slice(0, MOST_LINES_TOLD).forEach((ends, k) => {
    const [end] = ends;
    const path = dataPath(timer, end);
    const [from, to] = [startOf(path), end.sink].map((one) => nameOf(timer, one));
    const count = countOf(k === 0 ? missed : ends);
    const others = count > 1 ? `, the worst of ${plural(count, 'end point')}${k === 0 ? '' : ' on this line'}` : '';
    const cells = plural(path.filter(({ link }) => link).length, 'cell');
    const message = `The path from ${from} to ${to}, through ${cells}, misses ${bound === LATE ? 'setup' : 'hold'} by ${ns(-end.slack)}${where}${others}. ${adviceOn(timer, end)}`;
    diagnostics.add(bound === LATE ? 'timing/setup' : 'timing/hold', rangeAt(timer, end.sink.terminal), message, {
      related: placesOn(timer, path, bound),
    });
  });
}

function lineOf({ file, line }: SourceRange): string {
  return `${file}:${line}`;
}

/** The lines that a path passes, in order. Cells that follow one another on a line share a place, and added ones have none. */
function placesOn(timer: Timer, path: PathStep[], bound: Bound): NonNullable<Details['related']> {
  const places: { range: SourceRange; message: string; cells: number }[] = [];
  for (const { link, arrival, edge } of path) {
    const at = link?.to ?? startOf(path);
    const range = ownRangeAt(timer, at.terminal);
    if (!range) continue;
    const before = places.length > 0 && lineOf(places.at(-1)!.range) === lineOf(range) ? places.pop() : undefined;
    const cells = (before?.cells ?? 0) + Number(link !== undefined);
    const message = `${cells > 1 ? `${cells} cells, to ` : ''}${nameOf(timer, at)} at ${ns(arrival.time[bound + edge])}`;
    places.push({ range: before?.range ?? range, message, cells });
  }
  return places.map(({ range, message }) => ({ range, message }));
}

function adviceOn(timer: Timer, end: PathEnd): string {
  const { arrival, capture, separation, slack, isByException } = end;
  const [launch, clock] = [arrival.tag.clock, capture.by?.clock];
  if (isByException || !launch || !clock) return `It is held to ${ns(separation)} by a delay of its own.`;
  if (launch !== clock && separation < Math.min(launch.period, clock.period) / 2 && capture.bound === LATE)
    return `It goes from ${launch.name} to ${clock.name}, whose edges come within ${ns(separation)}; if they are unrelated, say so with set_clock_groups.`;
  const [first] = dataPath(timer, end);
  if (capture.bound === EARLY)
    return first.link
      ? `Its clock comes ${ns(capture.latency)} after the edge; more delay on the path or less skew would help.`
      : `Its clock comes ${ns(capture.latency)} after the edge; a longer set_input_delay -min, or room for more delay cells, would help.`;
  const outside =
    (first.link ? 0 : first.arrival.time[LATE + first.edge]) +
    (capture.kind === 'output' ? capture.margins[end.edge] : 0);
  const period = clock.period - (slack * clock.period) / separation;
  const shorter =
    outside > separation / 5 ? `less than ${ns(outside)} of delay outside the ports` : 'a register part of the way';
  return `A period of ${ns(period)} would meet it, as would less logic on it or ${shorter}.`;
}

/** What no check covers. Returns how many registers and ports that is. */
export function reportGaps(timer: Timer, diagnostics: Diagnostics): number {
  const { db, graph, constraints } = timer;
  for (const { from, to } of timer.cuts) {
    const message = `Gates form a loop through ${nameOf(timer, to)}. It is timed without the arc from ${nameOf(timer, from)}.`;
    diagnostics.add('timing/loop', rangeAt(timer, to.terminal), message);
  }
  const isExcepted = (terminal: Terminal): boolean => graph.named.has(terminal);
  const ports = <T extends { terminal: Terminal; node?: { level: number } }>(
    ends: Iterable<T>,
    list: 'inputDelays' | 'outputDelays',
  ): T[] =>
    [...ends].filter(
      ({ terminal, node }) =>
        isPort(terminal) &&
        node?.level === SWITCHING &&
        !isExcepted(terminal) &&
        !constraints.ports.get(idOf(terminal))?.[list].length,
    );
  const gaps = {
    'No clock reaches': clockPins(timer).filter(
      (pin) => pin.node?.level === SWITCHING && !arrivalsAt(pin).some(({ tag }) => tag.isClock),
    ),
    'No set_input_delay holds for': ports(graph.drivers.values(), 'inputDelays').filter(
      ({ node }) => db.pinsOn(node!.net).length > 0,
    ),
    'No set_output_delay holds for': ports(graph.sinks.values(), 'outputDelays').filter(
      ({ node }) => node!.drivers.length > 0,
    ),
  };
  for (const [lack, ends] of Object.entries(gaps)) {
    const message = `${lack} ${listed(ends.map((end) => nameOf(timer, end)))}, so paths there are not checked.`;
    if (ends.length > 0) diagnostics.add('timing/unconstrained', rangeAt(timer, ends[0].terminal), message);
  }
  return Object.values(gaps).flat().length;
}

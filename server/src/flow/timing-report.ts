import { minBy, sum } from '../base/collections';
import type { Diagnostics } from '../base/diagnostics/diagnostic';
import { wholeFile } from '../base/source';
import { listed, plural } from '../base/wording';
import type { Database } from '../db/database';
import { type Bound, EARLY, LATE } from '../formats/liberty/timing';
import { NetlistNames } from '../formats/netlist-names';
import { writeSdc } from '../formats/sdc/write';
import { writeSdf } from '../formats/sdf/write';
import { writeSpef } from '../formats/spef/write';
import { delaysOf } from '../physical/timing/annotation';
import { type PathEnd, reportedSlack } from '../physical/timing/checks';
import { skewOf } from '../physical/timing/clock-figures';
import { settleOnLeastPeriod } from '../physical/timing/least-period';
import { limitViolations } from '../physical/timing/limits';
import { LayoutParasitics, type Parasitics } from '../physical/timing/parasitics';
import { reportPath } from '../physical/timing/path-report';
import { Timer } from '../physical/timing/timer';
import type { Product } from '../tools/job/tool';
import type { Figure } from '../view/scene';
import { ns, reportGaps, reportMisses } from './timing-faults';
import type { TimingSetup } from './timing-setup';

/** The worst over all corners. A slack is null where no path is checked. */
export interface TimingFigures {
  periodNs: number | null;
  setupSlackNs: number | null;
  holdSlackNs: number | null;
  /** These count pins. */
  slewViolations: number;
  capacitanceViolations: number;
  fanoutViolations: number;
  skewNs: number;
  wirePf: number;
  /** Registers without a clock, and ports without a delay. */
  unconstrained: number;
  corners?: Record<string, Pick<TimingFigures, 'setupSlackNs' | 'holdSlackNs'>>;
}

/** A finished design's timing. The timers no longer watch the database. */
export interface TimingResult {
  figures: TimingFigures;
  /** One for each corner. */
  timers: Timer[];
}

/** Times a design afresh at every corner, and reports what is missed or unchecked. */
export function signOff(
  db: Database,
  setup: TimingSetup,
  parasitics: Parasitics,
  diagnostics: Diagnostics,
): TimingResult {
  const { corners, constraints } = setup;
  const timers = corners.map(({ library }) => new Timer(db, library, constraints, parasitics));
  for (const timer of timers) timer.close();
  if (setup.seeksLeastPeriod) settleOnLeastPeriod(timers);
  const top = db.rangeOf(db) ?? wholeFile(db.name);
  const guessed = parasitics instanceof LayoutParasitics ? parasitics.estimator.model.guessed : [];
  if (guessed.length > 0)
    diagnostics.add(
      'timing/estimate',
      top,
      `The LEF gives no resistance or capacitance for ${listed(guessed)}, so typical figures stand in.`,
    );
  timers.forEach((timer, k) =>
    reportMisses(timer, corners.length > 1 ? ` at the ${corners[k].name} corner` : '', diagnostics),
  );
  if (timers[0].ends.length === 0)
    diagnostics.add('timing/unconstrained', top, `The constraints check no path of ${db.name}.`);

  const violations = timers.flatMap(limitViolations);
  const pinsPast = (kind: string): number =>
    new Set(violations.flatMap((one) => (one.kind === kind ? one.terminal : []))).size;
  const slacksOf = (own: Timer[]): Pick<TimingFigures, 'setupSlackNs' | 'holdSlackNs'> => {
    const [setupSlackNs, holdSlackNs] = [LATE, EARLY].map((bound) => {
      const worst = minBy(
        own.flatMap(({ ends }) => ends.filter(({ capture }) => capture.bound === bound)),
        reportedSlack,
      );
      return worst ? rounded(reportedSlack(worst)) : null;
    });
    return { setupSlackNs, holdSlackNs };
  };
  const figures: TimingFigures = {
    periodNs: constraints.clocks.at(0)?.period ?? null,
    ...slacksOf(timers),
    slewViolations: pinsPast('slew'),
    capacitanceViolations: pinsPast('capacitance'),
    fanoutViolations: pinsPast('fanout'),
    skewNs: rounded(Math.max(...timers.map(skewOf))),
    wirePf: rounded(sum(timers[0].order, ({ wireCapacitance }) => wireCapacitance)),
    unconstrained: reportGaps(timers[0], diagnostics),
    corners:
      corners.length > 1 ? Object.fromEntries(corners.map(({ name }, k) => [name, slacksOf([timers[k]])])) : undefined,
  };
  return { figures, timers };
}

export function rounded(value: number): number {
  return Number(value.toFixed(4)) + 0;
}

export function timingSummary({ periodNs, setupSlackNs, holdSlackNs, skewNs, slewViolations }: TimingFigures): string {
  const times = { period: periodNs, 'setup slack': setupSlackNs, 'hold slack': holdSlackNs, skew: skewNs };
  const parts = Object.entries(times).flatMap(([name, time]) => (time === null ? [] : `${name} ${ns(time)}`));
  return [...parts, plural(slewViolations, 'slew violation')].join(', ');
}

export function timingPanelFigures({ periodNs, setupSlackNs, holdSlackNs }: TimingFigures): Figure[] {
  const times = { Period: periodNs, 'Setup slack': setupSlackNs, 'Hold slack': holdSlackNs };
  return Object.entries(times).flatMap(([name, time]) =>
    time === null ? [] : { name, value: Number(time.toFixed(3)), unit: 'ns' },
  );
}

/** The worst end of each end point over the corners, the worst first. */
export function worstEnds(timers: Timer[], bound: Bound): { timer: Timer; end: PathEnd }[] {
  const all = timers.flatMap((timer) =>
    timer.ends.flatMap((end) => (end.capture.bound === bound ? { timer, end } : [])),
  );
  const seen = new Set<number>();
  return all
    .sort((a, b) => reportedSlack(a.end) - reportedSlack(b.end) || a.end.slack - b.end.slack)
    .filter(({ end }) => seen.size < seen.add(end.sink.terminal).size);
}

export function worstPaths(timers: Timer[], bound: Bound, count: number): string[] {
  return worstEnds(timers, bound)
    .slice(0, count)
    .flatMap(({ timer, end }) => [...reportPath(timer, end), '']);
}

/** Delays are those of the first corner. */
export function timingWriters([timer]: Timer[]): Product['writers'] {
  const { db, constraints, library, parasitics } = timer;
  return {
    '.spef': () => writeSpef(db, new NetlistNames(db), (net) => parasitics.of(net)),
    '.sdf': () => writeSdf(db, new NetlistNames(db), delaysOf(timer)),
    '.sdc': () => writeSdc(constraints, library),
  };
}

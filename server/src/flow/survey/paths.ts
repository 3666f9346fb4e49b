import { basename } from 'node:path';
import { clamp, indices } from '../../base/collections';
import type { SourceRange } from '../../base/source';
import { plural } from '../../base/wording';
import { type Bound, EARLY, LATE } from '../../formats/liberty/timing';
import { purposeOf } from '../../physical/optimise/editor';
import { type PathEnd, reportedSlack } from '../../physical/timing/checks';
import type { End } from '../../physical/timing/graph';
import { dataPath, nameOf, startOf } from '../../physical/timing/path-report';
import type { Timer } from '../../physical/timing/timer';
import type { Entry, Listing } from '../../view/survey';
import { ns, ownRangeAt, ROUNDING } from '../timing-faults';
import { type TimingResult, worstEnds } from '../timing-report';
import type { Places } from './places';

const MOST_PATHS = { setup: 20, hold: 5 };
const BINS = 12;
const UNTIMED = 'The design has no clock or constraints, so it is not timed.';

export function placeText(source: SourceRange | undefined): string {
  return source ? `${basename(source.file)}:${source.line}` : '';
}

const misses = ({ end }: { end: PathEnd }): boolean => end.slack < -ROUNDING;

/** The worst path into each of the worst end points, cell by cell. */
export function pathListing(timing: TimingResult | undefined, places: Places): Listing {
  if (!timing) return { name: 'Paths', summary: UNTIMED, entries: [] };
  const { timers, figures } = timing;
  const corners = Object.keys(figures.corners ?? {});
  const [setup, hold] = [worstEnds(timers, LATE), worstEnds(timers, EARLY)];
  const entriesOf = (ends: typeof setup, kind: keyof typeof MOST_PATHS): Entry[] =>
    ends.slice(0, MOST_PATHS[kind]).map(({ timer, end }): Entry => {
      const children = stepsOf(timer, end, places);
      return {
        label: `${nameOf(timer, startOf(dataPath(timer, end)))} → ${nameOf(timer, end.sink)}`,
        detail: [kind, corners[timers.indexOf(timer)]].filter(Boolean).join(', '),
        value: ns(reportedSlack(end)),
        verdict: misses({ end }) ? 'failed' : 'passed',
        source: ownRangeAt(timer, end.sink.terminal),
        children,
      };
    });
  const [late, early] = [setup, hold].map((ends) => ends.filter(misses).length);
  const [setups, holds] = [entriesOf(setup, 'setup'), entriesOf(hold, 'hold')];
  return {
    name: 'Paths',
    summary: `Of ${plural(setup.length, 'end point')}, ${late} miss setup and ${early} hold. The worst are listed with their slack.`,
    failures: late + early,
    entries: early > 0 && late === 0 ? [...holds, ...setups] : [...setups, ...holds],
  };
}

function stepsOf(timer: Timer, end: PathEnd, places: Places): Entry[] {
  const bound: Bound = end.capture.bound;
  const path = dataPath(timer, end);
  const stops = [
    ...path.map(({ link, arrival, edge, node }) => ({
      at: (link?.to ?? startOf(path)) as End,
      time: arrival.time[bound + edge],
      net: node.net,
    })),
    { at: end.sink, time: end.time, net: -1 },
  ];
  const delays = stops.map(({ time }, k) => time - (k > 0 ? stops[k - 1].time : 0));
  const longest = delays.reduce((most, delay) => Math.max(most, delay), ROUNDING);
  return stops.map(({ at, time, net }, k): Entry => {
    const cell = at.gate && timer.db.instances.get(at.gate.instance);
    const source = ownRangeAt(timer, at.terminal);
    const origin = source ? placeText(source) : `added ${(cell && purposeOf(cell)) ?? 'cell'}`;
    return {
      label: origin,
      detail: `${cell?.macro.name.replace(/^.*__/, '') ?? 'port'} ${nameOf(timer, at)}`,
      value: `+${delays[k].toFixed(3)} = ${ns(time)}`,
      share: Math.max(0, delays[k] / longest),
      objects: places.ofOwner(at.terminal),
      net: places.ofNet(net),
      lines: k > 0 ? [places.line(stops[k - 1].at.terminal, at.terminal)] : [],
      source,
    };
  });
}

/** The end points by their setup slack. No bin holds both some that miss and some that do not. */
export function slackListing(timing: TimingResult | undefined, places: Places): Listing {
  const ends = timing ? worstEnds(timing.timers, LATE) : [];
  if (ends.length === 0) return { name: 'Slack', summary: timing ? 'No path is checked.' : UNTIMED, entries: [] };
  const slacks = ends.map((one) => (misses(one) ? one.end.slack : Math.max(0, reportedSlack(one.end))));
  const width = roundStep(Math.max(0.01, slacks.at(-1)! - slacks[0]) / BINS);
  const [first, last] = [slacks[0], slacks.at(-1)!].map((slack) => Math.floor(slack / width));
  const bins = indices(last - first + 1).map(() => [] as typeof ends);
  ends.forEach((one, k) => bins[clamp(Math.floor(slacks[k] / width) - first, 0, last - first)].push(one));
  const fullest = Math.max(...bins.map(({ length }) => length));
  const edge = (bin: number): string => String(Number(((first + bin) * width).toPrecision(6)));
  return {
    name: 'Slack',
    summary: `${plural(ends.length, 'end point')} by setup slack, in ns`,
    isHistogram: true,
    entries: bins.map((own, k) => ({
      label: edge(k),
      detail: `from ${edge(k)} to ${edge(k + 1)} ns`,
      value: String(own.length),
      share: own.length / fullest,
      verdict: first + k < 0 ? 'failed' : undefined,
      objects: [...new Set(own.flatMap(({ end }) => places.ofOwner(end.sink.terminal)))],
      source: own.length > 0 ? ownRangeAt(own[0].timer, own[0].end.sink.terminal) : undefined,
    })),
  };
}

/** The least of 1, 2 and 5 times a power of ten that is no smaller. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((step) => step * power >= least)!;
}

import { LATE } from '../../formats/liberty/timing';
import { idOf, isPort } from '../../formats/sdc/constraints';
import { type PathEnd, reportedSlack } from './checks';
import type { End } from './graph';
import { type PathStep, tracePath } from './paths';
import type { Timer } from './timer';

const RULE = '-'.repeat(71);

export function nameOf({ db }: Timer, { terminal }: Pick<End, 'terminal'>): string {
  if (isPort(terminal)) return db.ports.get(idOf(terminal)).name;
  const { instance, name } = db.pins.get(idOf(terminal));
  return `${db.instances.get(instance).name}/${name}`;
}

/** The steps of a path from where its data starts. */
export function dataPath(timer: Timer, { sink, arrival, edge, capture }: PathEnd): PathStep[] {
  const path = tracePath(timer, { node: sink.node!, arrival, edge }, capture.bound);
  return path.slice(
    Math.max(
      0,
      path.findIndex((step) => !step.arrival.tag.isClock),
    ),
  );
}

export function startOf([{ link, node }]: PathStep[]): End {
  return link?.from ?? node.drivers.find(({ gate }) => !gate) ?? node.drivers.at(0) ?? node.sinks[0];
}

/** One path, laid out as OpenSTA's `report_checks` does. */
export function reportPath(timer: Timer, end: PathEnd): string[] {
  const { sink, arrival, edge, capture } = end;
  const { bound, by } = capture;
  const sign = bound === LATE ? 1 : -1;
  const path = dataPath(timer, end);
  const start = startOf(path);
  const lines: string[] = [];
  let now = 0;
  const line = (cells: (number | undefined)[], text: string, mark = ' '): void =>
    void lines.push(`${cells.map((cell) => (cell?.toFixed(3) ?? '').padStart(8)).join('')} ${mark} ${text}`);
  const add = (delay: number, text: string): void => line([undefined, undefined, delay, (now += delay)], text);
  const total = (time: number, text: string): void => line([undefined, undefined, undefined, time], text);
  const pin = (at: End, time: number, way: number, slew: number, load?: number): void => {
    const what = at.gate?.cell?.name ?? (at === sink ? 'out' : 'in');
    line([load, slew, time - now, (now = time)], `${nameOf(timer, at)} (${what})`, way ? 'v' : '^');
  };
  const edgeName = (clock: { name: string }, way: number): string =>
    `clock ${clock.name} (${way ? 'fall' : 'rise'} edge)`;
  const network = (clock?: { propagated: boolean }): string =>
    `clock network delay (${clock?.propagated ? 'propagated' : 'ideal'})`;

  const { clock, edge: launchEdge } = arrival.tag;
  const launch = clock?.edges[launchEdge] ?? 0;
  if (clock) add(launch, edgeName(clock, launchEdge));
  const [first] = path;
  const firstTime = launch + first.arrival.time[bound + first.edge];
  if (first.link) {
    const { delays, set, arcs, from } = first.link;
    const way = set.kind === 'launch' ? arcs[0].fromEdge : delays[3 * first.edge] >= 0 ? first.edge : 1 - first.edge;
    const delay = delays[2 * bound + 2 * way + first.edge] * timer.constraints.derates.data.cell[bound + first.edge];
    add(firstTime - delay - now, set.kind === 'latch' ? 'time given to startpoint' : network(clock));
    pin(from, now, way, from.slew[bound + way]);
  } else if (!first.arrival.tag.isClock)
    add(
      firstTime - first.node.drivers[0].delay[bound + first.edge] - now,
      start.gate ? 'register without a clock' : 'input external delay',
    );
  for (const { node, link, edge: way, arrival: own } of path)
    pin(link?.to ?? start, launch + own.time[bound + way], way, node.slew[bound + way], node.loads[bound + way].total);
  pin(sink, launch + end.time, edge, sink.slew[bound + edge]);
  total(now, 'data arrival time');
  lines.push('');

  now = 0;
  const slack = reportedSlack(end);
  const opening = end.slack >= 0 ? end.opening : undefined;
  if (end.isByException) add(launch + end.separation, bound === LATE ? 'max_delay' : 'min_delay');
  else add(launch + (opening ?? end).separation, edgeName(by!.clock, opening ? 1 - by!.edge : by!.edge));
  if (by) add(opening ? capture.openLatency! : capture.latency, network(by.clock));
  if (end.uncertainty) add(-sign * end.uncertainty, 'clock uncertainty');
  if (end.credit) add(sign * end.credit, 'clock reconvergence pessimism');
  const margin = { output: 'output external delay', gating: `clock gating ${bound === LATE ? 'setup' : 'hold'} time` }[
    capture.kind as string
  ];
  if (opening) add(launch + end.time + slack - now, 'time borrowed from endpoint');
  else add(-sign * capture.margins[edge], margin ?? `library ${capture.kind} time`);
  total(now, 'data required time');
  lines.push(RULE);
  total(slack, `slack (${slack < 0 ? 'VIOLATED' : 'MET'})`);

  const described = (at: End, port: string, own?: { name: string }): string =>
    `${nameOf(timer, at)} (${at.gate ? (at.gate.cell?.storage ?? 'pin') : port}${own ? ` clocked by ${own.name}` : ''})`;
  return [
    `Startpoint: ${described(start, 'input port', clock)}`,
    `Endpoint: ${described(sink, 'output port', by?.clock)}`,
    `Path Group: ${by?.clock.name ?? '**default**'}`,
    `Path Type: ${bound === LATE ? 'max' : 'min'}`,
    '',
    '     Cap    Slew   Delay    Time   Description',
    RULE,
    ...lines,
  ];
}

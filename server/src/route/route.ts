import { getOrMake, sum } from '../model/collections';
import { bounds } from '../model/geometry';
import { inCell, type Layout, noWiring, shapesOf, type Wiring } from '../model/layout';
import type { Progress } from '../model/progress';
import type { Macro } from '../model/technology';
import type { Shape } from '../model/geometry';
import { tracksOver } from '../model/tracks';
import { Congestion } from './congestion';
import { Connector } from './connect';
import { draw } from './draw';
import { Grid } from './grid';
import { netsToRoute, type RouteNet } from './nets';
import { withoutContested } from './rip-up';
import { Search } from './search';

export interface Routed {
  layout: Layout;
  /** How many resources two nets still share. */
  conflicts: number;
  rounds: number;
}

const MOST_ROUNDS = 150;
const FIRST_PRESSURE = 1.5;
const PRESSURE_GROWTH = 1.35;
const MOST_PRESSURE = 200;
const HISTORY_STEP = 1;
/** What it costs to pass over the only way into another net's pin. */
const DOORSTEP = 6;

/** Routes over the cells. Nets first share resources freely, then pay more each round until none is shared. */
export function route(layout: Layout, progress: Progress): Routed {
  const { process, core, layerCount } = layout;
  const grid = new Grid(tracksOver(core, process, layerCount), process.technology, process.metals[0]);
  blockFixedShapes(layout, grid);
  const congestion = new Congestion(grid);
  const search = new Search(grid, congestion);
  const connector = new Connector(grid, congestion, search);
  const span = ({ terminals }: RouteNet): number => {
    const { x0, y0, x1, y1 } = bounds(terminals);
    return x1 - x0 + y1 - y0;
  };
  const nets = netsToRoute(layout, grid)
    .map((net) => ({ net, span: span(net) }))
    .sort((a, b) => a.span - b.span)
    .map(({ net }) => net);
  for (const { accesses } of nets.flatMap(({ terminals }) => terminals)) {
    if (accesses.length <= 2)
      for (const { node } of accesses) congestion.history[node] += DOORSTEP / accesses.length ** 2;
  }

  congestion.pressure = FIRST_PRESSURE;
  nets.forEach((net, k) => {
    if (k % 128 === 0) progress.report('Routing', (0.4 * k) / nets.length);
    connector.connect(net, 8);
    congestion.count(net, 1);
  });
  const record: number[] = [];
  for (let round = 1; ; round++) {
    const contested = new Set<number>();
    const quarrelling = nets.filter(({ taps, paths }) => congestion.contested(taps, paths, contested));
    record.push(contested.size);
    if (process_env.R) console.error(round, contested.size, quarrelling.length, Math.round(performance.now()));
    if (contested.size === 0 || round > MOST_ROUNDS || isStuck(record)) break;
    for (const resource of contested) congestion.history[resource] += HISTORY_STEP * (1 + round / 4);
    congestion.pressure = Math.min(MOST_PRESSURE, congestion.pressure * PRESSURE_GROWTH);
    quarrelling.forEach((net, k) => {
      if (k % 64 === 0)
        progress.report('Routing', 1 - (0.6 * Math.log(contested.size + 1)) / Math.log(Math.max(...record) + 2));
      if (!congestion.contested(net.taps, net.paths)) return;
      const kept = withoutContested(net, congestion);
      congestion.count(net, -1);
      Object.assign(net, kept);
      connector.connect(net, 8 + 2 * round);
      congestion.count(net, 1);
    });
  }

  const wiring = new Map<number, Wiring>();
  const slots = new Map(
    nets.flatMap(({ taps, terminals }) =>
      taps.flatMap(({ slot, terminal }) => (slot ? [[terminals[terminal].port, slot.shape] as const] : [])),
    ),
  );
  for (const net of nets) {
    const drawn = draw(net, grid);
    const all = getOrMake(wiring, net.net, noWiring);
    Object.assign(all, {
      wires: all.wires.concat(drawn.wires),
      vias: all.vias.concat(drawn.vias),
      patches: all.patches.concat(drawn.patches),
    });
  }
  const ports = layout.ports.map((port) => ({ ...port, shape: slots.get(port) ?? port.shape }));
  return { layout: { ...layout, ports, wiring }, conflicts: record[record.length - 1], rounds: record.length };
}
const process_env = globalThis.process.env;

/** Many conflicts that hardly fall will not go away; a last few get more patience. */
function isStuck(record: number[]): boolean {
  const now = record[record.length - 1];
  const patience = now > 200 ? 4 : now > 20 ? 10 : 30;
  if (record.length < patience + 3) return false;
  const mean = (from: number): number => sum(record.slice(from, from + 2), (count) => count) / 2;
  return mean(record.length - 2) > 0.75 * mean(record.length - patience - 2);
}

function blockFixedShapes({ cells, supplies, process }: Layout, grid: Grid): void {
  for (const s of [...shapesOf(supplies.power, true), ...shapesOf(supplies.ground, true)]) grid.block(s);
  const inTheWay = new Map<Macro, Shape[]>();
  for (const cell of cells) {
    const { pins, obstructions } = cell.macro;
    const shapes = getOrMake(inTheWay, cell.macro, () =>
      [...pins.flatMap((pin) => pin.shapes), ...obstructions].filter(({ layer }) => layer >= process.metals[1]),
    );
    for (const s of shapes) grid.block(inCell(s, cell));
  }
}

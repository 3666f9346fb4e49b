import { getOrMake, groupBy } from '../../base/collections';
import type { Shape } from '../../base/geometry';
import type { Progress } from '../../base/progress';
import { inCell, type Layout, type PlacedPort, shapesOf, type Wiring } from '../../db/layout';
import type { Macro } from '../../db/technology';
import { tracksOver } from '../../db/tracks';
import { AccessFinder } from './access';
import { drafterFor } from './draw';
import { Grid } from './grid';
import { Negotiation } from './negotiate';
import { netsToRoute } from './nets';

export interface Routed {
  layout: Layout;
  /** How many conflicts the router could not settle. */
  conflicts: number;
}

/** Routes over the cells, on every metal in use but the lowest. */
export function route(layout: Layout, progress: Progress): Routed {
  const { process, core, layerCount } = layout;
  const grid = new Grid(tracksOver(core, process, layerCount), process.technology, process.metals[0]);
  blockFixedShapes(layout, grid);
  const finder = new AccessFinder(grid, process);
  const nets = netsToRoute(layout, grid, finder);
  const negotiation = new Negotiation(
    grid,
    nets,
    layout.cells.flatMap((cell) => finder.reserved(cell)),
    drafterFor(grid),
    progress,
  );
  negotiation.run();

  const wiring = new Map<number, Wiring>();
  for (const [net, parts] of groupBy(nets, (one) => one.net)) {
    const drawn = parts.map((part) => negotiation.drawings.get(part)!);
    const gather = <T>(pick: (one: Wiring) => T[]): T[] => (drawn.length === 1 ? pick(drawn[0]) : drawn.flatMap(pick));
    wiring.set(net, {
      wires: gather(({ wires }) => wires),
      vias: gather(({ vias }) => vias),
      patches: gather(({ patches }) => patches),
    });
  }
  const chosen = new Map<PlacedPort | undefined, Shape>();
  for (const { accessPoints, terminals } of nets)
    for (const { slot, terminal } of accessPoints) if (slot) chosen.set(terminals[terminal].port, slot.shape);
  const ports = layout.ports.map((port) => ({ ...port, shape: chosen.get(port) ?? port.shape }));
  return { layout: { ...layout, ports, wiring }, conflicts: negotiation.record.at(-1)! };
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

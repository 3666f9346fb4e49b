import { Refusal } from '../../base/diagnostics/diagnostic';
import { area, bounds, type Rect } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import type { Process } from '../../db/process';
import { type DatapathMatrix, datapathsOf, logicCells, macrosInUse } from '../../db/queries';
import { cellBox, portPart } from '../../db/shapes';
import type { Macro, Site } from '../../db/technology';
import { trackPitches } from '../../db/tracks';
import { addFloorplan } from '../floorplan/floorplan';
import type { Pass, PassContext } from '../pass';
import { fillers } from '../place/fill';
import { sitesOf } from '../place/problem';
import { stackSlices, withRoomForFeeds } from './abut';
import { assemble, type Assembly } from './assemble';
import { routeChannels } from './detail';
import { GlobalRouter, type Link } from './global';
import { pinColumns } from './pin-columns';
import { rolesOf } from './roles';
import { type Terminals, terminalsOf } from './terminals';

const DEFAULT_WINDOW = 32;
/** Channels are not known until they are routed, so the shape is aimed at with a guess, and again with what was found. */
const FIRST_STRETCH = 1.8;
const MOST_ATTEMPTS = 4;
const CLOSE_ENOUGH = 1.3;

/** Buddi's DPLAYOUT: rows with routing channels between them, on two metals. Routing decides the floorplan. */
export const layOutChannels: Pass = {
  name: 'channels',
  step: 'route',
  needs: [],
  ensures: ['floorplanned', 'placed', 'legal', 'given its ports'],
  run(db, context) {
    const { options, progress, metrics } = context;
    insistOnChannels(db.process);
    const { site } = db.process;
    const cells = logicCells(db);
    const datapaths = options.regularity ? datapathsOf(db, cells) : [];
    const build = builderFor(db, cells, datapaths, context);
    const wanted = options.aspect ?? 1;
    let sitesPerRow = (wanted * FIRST_STRETCH * site.height) / site.width;
    let best: { assembly: Assembly; miss: number } | undefined;
    for (let attempt = 0; attempt < MOST_ATTEMPTS && (best?.miss ?? Infinity) > CLOSE_ENOUGH; attempt++) {
      const assembly = build(sitesPerRow, () => progress.report('Routing', attempt / MOST_ATTEMPTS));
      const box = filledBox(assembly, cells, options.fillers ?? db.process.fillers, site);
      const ratio = (box.x1 - box.x0) ** 2 / area(box) / wanted;
      const miss = Math.max(ratio, 1 / ratio);
      if (miss < (best?.miss ?? Infinity)) best = { assembly, miss };
      sitesPerRow /= ratio;
    }
    commit(db, cells, best!.assembly);
    metrics.strategy = datapaths.length > 0 ? 'slices' : 'general';
  },
};

/** Works out what every attempt shares, and returns what makes one. */
function builderFor(
  db: Database,
  cells: Instance[],
  datapaths: DatapathMatrix[],
  { options, lap }: PassContext,
): (sitesPerRow: number, onProgress: () => void) => Assembly {
  const { process } = db;
  const {
    merge = true,
    widthFactor,
    window = DEFAULT_WINDOW,
    minDensity = 0,
    priorities = [],
  } = options.channels ?? {};
  const roles = rolesOf(db, options);
  const widths = Int32Array.from(cells, ({ macro }) => sitesOf(macro, process));
  const columns = new Map(macrosInUse(db).map((macro) => [macro, pinColumns(macro, process)]));
  const rowCost = (2 * process.site.height) / process.site.width;

  return (sitesPerRow, onProgress) => {
    const routeGlobally = (rows: number[][]): { terminals: Terminals; links: Link[]; length: number } => {
      const terminals = terminalsOf(db, cells, columns, rows, roles.isControl);
      priorities.forEach((net, rank) => Object.assign(terminals.nets.get(net) ?? {}, { priority: rank }));
      const router = new GlobalRouter(terminals.rows, { window, minDensity, rowCost, onProgress });
      router.run([...terminals.nets.values()]);
      const length = terminals.rows.reduce((most, row) => Math.max(most, row.length), 0);
      return { terminals, links: router.links, length };
    };
    onProgress();
    const rows = stackSlices(db, cells, datapaths, widths, roles, { merge, widthFactor, sitesPerRow });
    lap?.('place');
    // A first pass only learns how long the rows get with their feed-throughs.
    const { terminals, links, length } = routeGlobally(withRoomForFeeds(rows, widths, routeGlobally(rows).length));
    const assembly = assemble(db, terminals, routeChannels(links, rows.length + 1, length, onProgress), minDensity);
    lap?.('route');
    return assembly;
  };
}

/** The box around the cells, once the rows are filled. */
function filledBox({ floorplan, levels, places }: Assembly, cells: Instance[], macros: Macro[], site: Site): Rect {
  const rows = levels.map((y) => ({ ...floorplan.core, y0: y, y1: y + site.height, orientation: 'N' as const }));
  const taken = cells.map(({ macro }, cell) => cellBox({ macro, ...places[cell] }));
  return bounds([...taken, ...fillers(rows, taken, macros, site).map(cellBox)]);
}

function commit(db: Database, cells: Instance[], { floorplan, levels, places, ports, wiring }: Assembly): void {
  addFloorplan(
    db,
    floorplan,
    levels.map((y) => ({ y, orientation: 'N' })),
  );
  cells.forEach(({ id }, cell) => db.place(id, places[cell]));
  for (const [{ id }, shape] of ports) db.updatePort(id, { parts: [portPart(shape, floorplan.core, db.technology)] });
  for (const [net, drawn] of wiring) db.addWiring(net, drawn);
}

function insistOnChannels(process: Process): void {
  const { technology, metals, site, rails, tap } = process;
  const refuse = (need: string): Refusal =>
    new Refusal(
      'layout/unsupported',
      `On two metals, the channels style needs ${need}. Leave out --layers 2, --window, --min-density and --priority.`,
    );
  if (technology.layers[metals[1]].horizontal || rails.power.layer !== metals[0])
    throw refuse('rails on the first metal and a vertical second metal');
  if (trackPitches(process).x !== site.width) throw refuse('one track of the second metal for each site');
  const trunk = technology.layers[metals[0]];
  if (trunk.area > trunk.width * (site.width + trunk.width))
    throw refuse(`a wire one site long to have the least area of ${trunk.name}`);
  if (tap) throw refuse('cells that hold their own well taps');
}

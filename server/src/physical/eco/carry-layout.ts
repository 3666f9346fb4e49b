import { minBy, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { area, centre, isSameBox, type Point } from '../../base/geometry';
import { Random } from '../../base/random';
import type { Database } from '../../db/database';
import type { Instance, Pin } from '../../db/objects';
import { isFiller, logicCells } from '../../db/queries';
import { cellBox, isFixed, isPlaced, pinCentre, portBox } from '../../db/shapes';
import { NONE } from '../../db/table';
import { sitsInRows } from '../../db/technology';
import { purposeOf } from '../optimise/editor';
import { refinePlacement } from '../optimise/refine-placement';
import { legaliseInstances } from '../place/incremental';
import type { Matching } from './matching';

/** Past this share of new cells, a placement made for all of them is better than one that finds each a gap. */
const MOST_NEW = 0.25;
const FEW_NEW = 10;
/** A net with more pins says little of where one of them belongs. */
const MOST_PINS = 24;
const SETTLING = { heat: 0.5, movesPerCell: 600, reach: 6 };
/** In emptier rows, the gaps were left for wires. */
const LEAST_FULL = 0.85;

/** Gives up the old layout. */
export function refuse(reason: string): never {
  throw new Refusal('layout/eco', reason);
}

/** Gives the design the old die, rows, taps, power grid and ports. */
export function carryFloorplan(matching: Matching, metalCount: number): void {
  const { db, old, newNets } = matching;
  if (!old.hasFloorplan || old.rows.size === 0) refuse('it has no rows');
  const { die, outline, core } = old.floorplan;
  if (db.hasFloorplan && !isSameBox(db.floorplan.die, die)) refuse('it has another die');
  db.setFloorplan({ die, outline, core, metalCount });
  for (const kind of ['rows', 'tracks', 'blockages'] as const) for (const { id } of db[kind]) db.remove(kind, id);
  for (const { name, site, orientation, x, y, columns, rows, step } of old.rows)
    db.add('rows', { name, site, orientation, x, y, columns, rows, step });
  for (const { axis, start, count, step, layers } of old.tracks) db.add('tracks', { axis, start, count, step, layers });
  for (const { kind, shapes, polygons, advisory } of old.blockages)
    db.add('blockages', { kind, shapes, polygons, advisory });
  const defined = new Set(db.viaDefinitions.all().map(({ via }) => via.name));
  for (const { via } of old.viaDefinitions) if (!defined.has(via.name)) db.add('viaDefinitions', { via });

  for (const { id, name, supply } of old.nets) {
    if (!supply) continue;
    if (!newNets.has(id)) refuse(`its supply ${name} is not one of the design's`);
    db.addWiring(newNets.get(id)!, old.wiringOf(id, true), { special: true });
  }
  const ports = new Map(db.ports.all().map((port) => [port.name, port]));
  for (const { name, net, parts, direction } of old.ports) {
    const own = ports.get(name);
    const isSupply = !own && old.nets.get(net).supply !== undefined && direction === 'inout';
    if (isSupply) db.addPort({ name, net: newNets.get(net)!, direction, special: true, parts });
    else if (own && !own.parts.some(isPlaced)) db.updatePort(own.id, { parts, movable: false });
  }
  for (const cell of old.instances) {
    const macro = db.technology.macros.get(cell.macro.name);
    if (!macro || !matching.isLeftOver(cell) || !isFiller(macro) || db.process.fillers.includes(macro)) continue;
    const { name, x, y, orientation } = cell;
    db.addInstance({ name, macro, x, y, orientation, status: 'fixed', physical: true });
  }
}

/** Keeps the diodes whose nets are still there. */
export function carryDiodes(matching: Matching): void {
  const { db, old, newNets } = matching;
  for (const before of old.instances) {
    if (!matching.isLeftOver(before) || !before.name.startsWith('ANTENNA_')) continue;
    const [macro, net] = [
      db.technology.macros.get(before.macro.name),
      newNets.get(old.pinsOf(before.id).at(0)?.net ?? NONE),
    ];
    if (!macro || net === undefined || !db.nets.has(net)) continue;
    const { id } = db.addInstance({ name: before.name, macro, type: matching.typeOf(before) });
    matching.oldCells.set(id, before);
    db.connect(db.pinsOf(id)[0].id, net);
  }
}

/** Puts each cell where it was, and each new one among its neighbours. */
export function carryPlacement({ db, oldCells }: Matching): void {
  const [fresh, grown]: Instance[][] = [[], []];
  const cells = logicCells(db);
  for (const cell of cells) {
    const before = oldCells.get(cell.id);
    const isThere = before !== undefined && isPlaced(before);
    if (!sitsInRows(cell.macro)) {
      if (!isThere || before.macro.name !== cell.macro.name) refuse(`it has no macro ${cell.name}`);
      if (isFixed(cell) && !isSameBox(cellBox(cell), cellBox(before))) refuse(`${cell.name} is to move`);
      if (!isFixed(cell)) db.setStatus(db.place(cell.id, before).id, 'fixed');
    } else if (!isThere) fresh.push(cell);
    else {
      db.place(cell.id, before);
      if (cell.macro.width > before.macro.width || cell.macro.height !== before.macro.height) grown.push(cell);
    }
  }
  if (fresh.length > FEW_NEW + MOST_NEW * cells.length) refuse(`${fresh.length} of the ${cells.length} cells are new`);
  // New cells may hang on each other, so their places are found over several rounds.
  for (let round = 0; round < 4; round++)
    for (const { id, macro } of round & 1 ? fresh.toReversed() : fresh) {
      const { x, y } = wantedPlace(db, id);
      db.place(id, { x: Math.round(x - macro.width / 2), y: Math.round(y - macro.height / 2), orientation: 'N' });
    }
  try {
    legaliseInstances(
      db,
      [...fresh, ...grown].map(({ id }) => id),
    );
  } catch (error) {
    throw error instanceof Refusal ? new Refusal('layout/fit', 'its rows have no room for the new cells') : error;
  }
}

/** Logic that was synthesised anew has only taken the places of the old, so it is annealed in those. All else stays. */
export function settleRewired({ db, rewired }: Matching, seed: number): void {
  if (rewired.size <= FEW_NEW) return;
  const used = sum(logicCells(db).map(cellBox), area) / area(db.floorplan.core);
  refinePlacement(db, SETTLING, used < LEAST_FULL, 1, new Random(seed), rewired);
}

/** The mean of the middles of its nets. */
function wantedPlace(db: Database, instance: number): Point {
  const middleOf = (points: Point[]): Point => ({
    x: sum(points, ({ x }) => x) / points.length,
    y: sum(points, ({ y }) => y) / points.length,
  });
  const nets = db.pinsOf(instance).flatMap(({ net }) => {
    if (net === NONE || db.nets.get(net).supply) return [];
    const pins = db.pinsOn(net).filter((pin) => pin.instance !== instance && isPlaced(db.instances.get(pin.instance)));
    const ports = db.portsOn(net).flatMap((port) => portBox(port) ?? []);
    const points = [...pins.map((pin) => pinCentre(db, pin)), ...ports.map(centre)];
    return points.length > 0 ? [points] : [];
  });
  const small = nets.filter(({ length }) => length <= MOST_PINS);
  return nets.length > 0 ? middleOf((small.length > 0 ? small : nets).map(middleOf)) : centre(db.floorplan.core);
}

/** Moves each of these pins to the nearest branch of the tree of buffers that its net drives, as a new register's clock must. */
export function joinNearestBranches(db: Database, pins: number[]): void {
  const fresh = new Set(pins);
  const passes = ({ instance }: Pin): boolean => db.instances.get(instance).type?.passes === 'buffer';
  for (const pin of pins.map((id) => db.pins.get(id))) {
    if (pin.net === NONE || passes(pin)) continue;
    const [nets, leaves] = [[pin.net], [] as Pin[]];
    for (const net of nets)
      for (const sink of db.pinsOn(net).filter(({ id, direction }) => direction === 'input' && !fresh.has(id))) {
        const purpose = purposeOf(db.instances.get(sink.instance));
        if (!passes(sink)) leaves.push(sink);
        else if (purpose === 'clock' || purpose === 'buffer')
          nets.push(db.pinsOf(sink.instance).find(({ direction }) => direction === 'output')!.net);
      }
    // A register goes with registers, and not with the clock gates nearer the root.
    const isSequential = ({ instance }: Pin): boolean | undefined => db.instances.get(instance).type?.sequential;
    const like = leaves.filter((leaf) => isSequential(leaf) === isSequential(pin));
    const at = pinCentre(db, pin);
    const nearest = minBy(like.length > 0 ? like : leaves, (leaf) => {
      const { x, y } = pinCentre(db, leaf);
      return Math.abs(x - at.x) + Math.abs(y - at.y);
    });
    if (nearest && nearest.net !== pin.net) db.connect(pin.id, nearest.net);
  }
}

/** Gives each net its old wires, and returns the nets whose pins are no longer as those wires have them. */
export function carryWires({ db, old, oldNets }: Matching): Set<number> {
  const endsOf = (one: Database, net: number): string[] => [
    ...one.pinsOn(net).flatMap(({ instance, name, special }) => {
      const { macro, x, y, orientation } = one.instances.get(instance);
      return special ? [] : `${macro.name} ${name} ${x} ${y} ${orientation}`;
    }),
    ...one.portsOn(net).flatMap((port) => (port.special ? [] : `${port.name} ${JSON.stringify(portBox(port))}`)),
  ];
  const touched = new Set<number>();
  for (const { id } of db.nets) {
    const oldNet = oldNets.get(id);
    if (oldNet !== undefined) db.addWiring(id, old.wiringOf(oldNet));
    const [now, before] = [endsOf(db, id), new Set(oldNet === undefined ? [] : endsOf(old, oldNet))];
    if (now.length !== before.size || !now.every((end) => before.has(end))) touched.add(id);
  }
  return touched;
}

/** A layout that goes on from an old one: an engineering change order, or a save in the editor. */

import { Refusal } from '../base/diagnostics/diagnostic';
import type { Point } from '../base/geometry';
import { grouped, plural } from '../base/wording';
import type { CellLibrary } from '../db/cell-type';
import type { Database } from '../db/database';
import type { Instance } from '../db/objects';
import { hpwlOf, logicCells } from '../db/queries';
import { isPlaced } from '../db/shapes';
import { NONE } from '../db/table';
import { checkLayout } from '../physical/check/check';
import { checkPlacement } from '../physical/check/placement';
import {
  carryDiodes,
  carryFloorplan,
  carryPlacement,
  carryWires,
  joinNearestBranches,
  refuse,
  settleRewired,
} from '../physical/eco/carry-layout';
import { carryNetlist } from '../physical/eco/carry-netlist';
import { Matching } from '../physical/eco/matching';
import { placePorts } from '../physical/floorplan/ports';
import { unproved } from '../physical/optimise/equivalence';
import { type PassContext, passContext, runPass } from '../physical/pass';
import { fillRows } from '../physical/place/fill';
import { placesOf } from '../physical/place/spread';
import { insertTies } from '../physical/place/ties';
import { reroute } from '../physical/route/eco';
import { leaveUnrouted } from '../physical/route/hand-over';
import { timingPasses } from './close-timing';
import { type FlowListener, type FlowOptions, type FlowResult, incurableIn, runFlow } from './flow';

/** The share of a free die that is left empty when the old one had no room, so that the next edits find some. */
const ROOM_TO_GROW = 0.03;

/** How much longer than the old one's the wires may become: a share, and so many widths of the core. */
const MOST_GROWTH = { share: 0.12, widths: 10 };

export interface EcoOptions extends FlowOptions {
  /** Whether the old layout met its timing, so that one which does not is worth laying out anew. */
  wasMet?: boolean;
}

export interface EcoFigures {
  /** Why the old layout could not be kept, if it could not. */
  abandoned?: string;
  cellsKept: number;
  cellsMoved: number;
  cellsNew: number;
  netsRerouted: number;
}

/** Keeps all of the old layout that still serves. Where that cannot be done, it lays the design out from the old places. */
export function runEco(
  db: Database,
  old: Database,
  catalogue: CellLibrary,
  options: EcoOptions,
  listener: FlowListener,
): FlowResult & { eco: EcoFigures } {
  const mark = db.mark();
  let matching: Matching | undefined;
  const match = (): Matching => (matching ??= new Matching(db, old, catalogue));
  const byName = new Map(logicCells(old).map((cell) => [cell.name, cell]));
  const oldOf = ({ id, name }: Instance): Instance | undefined => {
    const before = matching?.oldCells.get(id) ?? byName.get(name);
    return before && isPlaced(before) ? before : undefined;
  };
  const compared = (netsRerouted: number, abandoned?: string): EcoFigures => {
    const figures = { abandoned, cellsKept: 0, cellsMoved: 0, cellsNew: 0, netsRerouted };
    for (const cell of logicCells(db)) {
      const [before, { x, y, orientation }] = [oldOf(cell), cell];
      const isKept = before?.x === x && before.y === y && before.orientation === orientation;
      figures[!before ? 'cellsNew' : isKept ? 'cellsKept' : 'cellsMoved']++;
    }
    return figures;
  };
  try {
    const { rerouted, ...result } = goOn(db, old, match, options, listener);
    return { ...result, eco: compared(rerouted) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    db.undo(mark);
    const cells = logicCells(db);
    const hints = new Map<number, Point>();
    const oldPlaces = old.hasFloorplan ? placesOf(old) : new Map<number, Point>();
    for (const cell of cells) {
      const place = oldPlaces.get(oldOf(cell)?.id ?? NONE);
      if (place) hints.set(cell.id, place);
    }
    const isFull = error.code === 'layout/fit' && !db.hasFloorplan && !options.seeksLeastDie;
    const utilisation = Math.min(options.utilisation, isFull ? 1 - ROOM_TO_GROW : 1);
    const result = runFlow(
      db,
      { ...options, utilisation, hints: hints.size > cells.length / 2 ? hints : undefined },
      listener,
    );
    return { ...result, eco: compared(result.routed ? db.nets.size : 0, error.message) };
  }
}

export function ecoSummary({ cellsKept, cellsMoved, cellsNew, netsRerouted }: EcoFigures): string {
  return `of the old layout: ${plural(cellsKept, 'cell')} kept, ${grouped(cellsMoved)} moved, ${grouped(cellsNew)} new; ${plural(netsRerouted, 'net')} rerouted`;
}

/** Throws a `Refusal` that says what is wrong with the old layout. */
function goOn(
  db: Database,
  old: Database,
  match: () => Matching,
  options: EcoOptions,
  { progress, lap }: FlowListener,
): FlowResult & { rerouted: number } {
  const { closer, threads } = options;
  if (options.channels) refuse('the channels style is always laid out anew');
  if (old.technology.unitsPerMicron !== db.technology.unitsPerMicron) refuse("its units do not divide the LEF's");
  if (old.technology.layers.length > db.technology.layers.length) refuse('it has layers that the LEF has not');
  const context: PassContext = { ...passContext(db, options, progress), threads };
  db.keepsNetlist = !closer && !db.process.kit;
  if (options.style === 'block') runPass(insertTies, db);
  progress.report('Placing', 0);
  const matching = match();
  const touched = db.as('eco', () => {
    const fresh = closer ? carryNetlist(matching, closer.constraints) : [];
    if (!db.keepsNetlist) carryDiodes(matching);
    carryFloorplan(matching, options.metalCount);
    carryPlacement(matching);
    settleRewired(matching, options.seed);
    joinNearestBranches(db, fresh);
    if (closer && unproved(closer.given, db).length > 0) refuse('its logic could not be matched with the netlist');
    for (const pass of [fillRows, placePorts]) runPass(pass, db, context);
    insistOnShortWires(db, old);
    return carryWires(matching);
  });
  lap('place');

  const watcher = db.watch();
  if (!options.route) runPass(leaveUnrouted, db, context);
  else if (reroute(db, touched, context).overflow > 0) refuse('the changed nets find no way among its wires');
  lap('route');
  for (const pass of options.route ? timingPasses(closer).onWires : []) runPass(pass, db, context);
  if (closer) lap('timing');
  if (closer?.isWidelyMissed && options.wasMet) refuse('timing could not be repaired in it');
  watcher.stop();
  const changes = watcher.take();
  const metal = [...changes(db.wires), ...changes(db.vias)];
  const rerouted = new Set(metal.map(({ before, after }) => (after ?? before)!.net)).size;

  progress.report('Checking', 0);
  const faults = options.route ? checkLayout(db, progress) : checkPlacement(db);
  lap('check');
  // An open may be the old layout's own, so here it counts as one that a new layout could cure.
  const curable = faults.find(({ code }) => code === 'layout/open' || !incurableIn(db).includes(code));
  if (curable) refuse(`it would be left with a fault (${curable.code})`);
  return { ...context.metrics, strategy: 'kept', routed: options.route, attempts: 1, faults, rerouted };
}

/** The router would spend far longer on finding that they do not fit than a new layout takes. */
function insistOnShortWires(db: Database, old: Database): void {
  const { core } = db.floorplan;
  const [now, before] = [hpwlOf(db), hpwlOf(old)];
  if (now > (1 + MOST_GROWTH.share) * before + MOST_GROWTH.widths * (core.x1 - core.x0))
    refuse('its places would make the wires far longer');
}

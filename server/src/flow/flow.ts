import type { Progress } from '../base/progress';
import type { Threads } from '../base/threads';
import type { Database } from '../db/database';
import { layOutChannels } from '../physical/channels/channels';
import { stackOverCells } from '../physical/channels/over-cells';
import { checkLayout } from '../physical/check/check';
import type { LayoutFault } from '../physical/check/fault';
import { checkPlacement } from '../physical/check/placement';
import { placePorts } from '../physical/floorplan/ports';
import type { Closer } from '../physical/optimise/closer';
import type { PassOptions } from '../physical/options';
import { type Metrics, type Pass, type PassContext, passContext, runPass } from '../physical/pass';
import { fillRows } from '../physical/place/fill';
import { roomForPorts } from '../physical/place/padding';
import { placeCells } from '../physical/place/place';
import { placeBlock } from '../physical/place/place-block';
import { noteKnots, placesOf } from '../physical/place/spread';
import { insertTies } from '../physical/place/ties';
import { buildPowerGrid } from '../physical/power/grid';
import { buildStraps } from '../physical/power/straps';
import { leaveUnrouted } from '../physical/route/hand-over';
import { HOPELESS, routeDesign } from '../physical/route/route';
import { SPARE_ROOM, type TimingPasses, timingPasses } from './close-timing';

/** The passes from a netlist to a layout, in order. */

const MOST_ATTEMPTS = 6;
/** With so many conflicts a net, moving cells about in the same die will not help. */
const FAR_OFF = 0.2;
const BOLD_TRACK_USE = 0.9;
/** The faults that no other placement would cure. An open is a pin that no via reaches. */
const INCURABLE: LayoutFault['code'][] = [
  'layout/open',
  'layout/grid',
  'layout/layer',
  'layout/outside',
  'layout/enclosure',
  'layout/cut-count',
  'layout/step',
];

/** What follows a placement in rows, that of a draft too. */
const FINISH_ROWS = [fillRows, buildPowerGrid, placePorts];

/** The passes of `timing` are empty lists for a design without constraints. */
const FLOWS = {
  rows: (timing) => ({
    prepare: timing.rehearsal(placeCells),
    place: [placeCells, ...timing.onPlacement, ...FINISH_ROWS],
    route: [routeDesign, ...timing.onWires],
  }),
  // Rows for a process kit, in a given floorplan, or around macros.
  block: (timing) => ({
    prepare: [insertTies, ...timing.rehearsal(placeBlock)],
    place: [placeBlock, ...timing.onPlacement, fillRows, buildStraps, placePorts],
    route: [routeDesign, ...timing.onWires],
  }),
  'channels over cells': (timing, hasKit) => ({
    prepare: [...(hasKit ? [insertTies] : []), ...timing.rehearsal(stackOverCells)],
    place: [stackOverCells, ...timing.onPlacement, fillRows, hasKit ? buildStraps : buildPowerGrid, placePorts],
    route: [routeDesign, ...timing.onWires],
  }),
  // On two metals. Its channels are as high as their wires need, so it routes as it places.
  channels: (timing) => ({
    prepare: timing.rehearsal(layOutChannels),
    place: [layOutChannels, fillRows, buildPowerGrid],
    route: [],
  }),
} satisfies Record<string, (timing: TimingPasses, hasKit: boolean) => Record<'prepare' | 'place' | 'route', Pass[]>>;

export interface FlowOptions extends PassOptions {
  style: keyof typeof FLOWS;
  route: boolean;
  /** With it, the flow closes timing. */
  closer?: Closer;
  /** Whether it starts from more than the router is sure of, and gives way in small steps. */
  seeksLeastDie?: boolean;
  threads?: Threads;
  hints?: PassContext['hints'];
}

export interface FlowResult extends Metrics {
  routed: boolean;
  /** How often the design was placed. */
  attempts: number;
  faults: LayoutFault[];
  /** Whether the global router found that the wires cannot fit, so that there are none. */
  isHopeless?: boolean;
}

export interface FlowListener {
  progress: Progress;
  /** Counts the time since the last lap to a step. */
  lap(step: string): void;
  /** Called while the database holds a placement that is not routed yet. */
  onPlaced?(metrics: Metrics, isDraft: boolean): void;
}

/**
 * Lays a design out as densely as its wires allow. The global router sees to that as the cells are spread. Should the
 * detailed one fail all the same, the placement goes on from where it was, with more room around the conflicts.
 */
export function runFlow(db: Database, given: FlowOptions, { progress, lap, onPlaced }: FlowListener): FlowResult {
  const flow = FLOWS[given.style](timingPasses(given.closer), db.process.kit !== undefined);
  const isInRows = given.style !== 'channels';
  const options = { ...given };
  const isGiven = db.hasFloorplan;
  db.keepsNetlist = !given.closer && !db.process.kit;
  const incurable = incurableIn(db);
  if (isInRows && given.style !== 'block')
    options.utilisation = Math.min(given.utilisation, roomForPorts(db, given.metalCount));
  if (given.closer && !isGiven) options.utilisation = Math.min(options.utilisation, 1 - SPARE_ROOM);
  if (given.seeksLeastDie) options.trackUse = BOLD_TRACK_USE;
  const context: PassContext = {
    ...passContext(db, options, progress),
    lap,
    threads: given.threads,
    hints: given.hints,
  };
  const { metrics } = context;
  const run = (passes: Pass[]): void => {
    for (const pass of passes) {
      runPass(pass, db, context);
      lap(pass.step);
    }
  };
  run(flow.prepare);
  const unplaced = db.mark();
  if (onPlaced)
    context.onDraft = () => {
      run(FINISH_ROWS);
      onPlaced(metrics, true);
    };
  for (let attempts = 1; ; attempts++) {
    run(flow.place);
    if (options.route && isInRows) onPlaced?.(metrics, false);
    run(options.route ? flow.route : [leaveUnrouted]);

    // In a die that is given, the placer has already used all the room that there is.
    const isHopeless = metrics.congestion !== undefined && metrics.congestion.peak > HOPELESS;
    const isFarOff = attempts > 1 && metrics.overflow > FAR_OFF * db.nets.size + 100;
    const isLast = !isInRows || attempts === MOST_ATTEMPTS || (isGiven && (isHopeless || isFarOff));
    if (isHopeless && isLast) return { ...metrics, routed: false, attempts, faults: [], isHopeless };
    progress.report('Checking', 0);
    const faults =
      metrics.overflow > 0 && !isLast ? undefined : options.route ? checkLayout(db, progress) : checkPlacement(db);
    lap('check');
    if (faults && (isLast || faults.every(({ code }) => incurable.includes(code))))
      return { ...metrics, routed: options.route, attempts, faults };
    noteKnots(db, metrics);
    Object.assign(context, { hints: placesOf(db), onDraft: undefined, isRetry: true });
    db.undo(unplaced);
    spreadFurther(context, metrics.overflow / db.nets.size, Boolean(given.seeksLeastDie) && !isGiven);
  }
}

/** Spreading makes room for diodes, but only lengthens the wires where there may be none. */
export function incurableIn(db: Database): LayoutFault['code'][] {
  return db.keepsNetlist ? [...INCURABLE, 'layout/antenna'] : INCURABLE;
}

/** A few stubborn conflicts ask for another placement more than for room. */
function spreadFurther({ options, metrics }: PassContext, overflowPerNet: number, isSparing: boolean): void {
  const shortfall = Math.min(1, Math.sqrt(overflowPerNet / 0.1));
  const step = isSparing ? 0.99 : 0.96;
  // Where cells are already inflated, a lower share of the tracks is enough to give them more.
  if (metrics.inflation.size === 0 || metrics.strategy === 'slices') options.utilisation *= step - 0.1 * shortfall;
  options.trackUse *= step + 0.01 - 0.13 * shortfall;
  options.seed++;
}

import type { TimingCell } from '../../formats/liberty/timing';
import { idOf } from '../../formats/sdc/constraints';
import type { End, Gate, Sink } from '../timing/graph';
import { arcsBetween, type Inlet, respond, type Stage, standing } from './stage';
import { addLoad, guardCost, hasRoom, loadCost, type Sweep } from './sweep';

/** In sites: what it is worth that a cell is as the others of its stage are. It only breaks ties. */
const LIKENESS = 0.4;

/** A gate as another cell, or with the net of each sink on another pin. */
interface Fitting {
  cell: TimingCell;
  pinOf(sink: Sink): string;
}

/** Gives a gate the size that costs least. `usual` is the commonest cell of its stage of a datapath. */
export function resize(sweep: Sweep, gate: Gate, usual?: string): boolean {
  const { editor, choices, db } = sweep.shop;
  const all = gate.cell ? choices.sizesOf(gate.cell) : [];
  const isAllowed = all.some(({ cell }) => cell === gate.cell);
  const area = choices.areaOf(db.instances.get(gate.instance).macro);
  const isIdle = isAllowed && gate.drivers.every(({ node }) => sweep.prices.stageOf(node)?.isIdle);
  // A gate whose delay costs nothing can gain only by shrinking, or by becoming like its stage.
  const sizes = all.filter(
    ({ cell, area: own }) => cell !== gate.cell && (!isIdle || own < area || (own === area && cell.name === usual)),
  );
  if (sizes.length === 0 || !editor.mayResize(gate) || !isSettled(sweep, gate)) return false;
  const likeness = ({ name }: TimingCell): number => (name === usual ? LIKENESS : 0);
  // A cell that may not be used is left only where nothing else will do.
  let least = isAllowed ? -sweep.leastGain : 1;
  let best;
  const stake = outputsOf(sweep, gate).reduce((total, stage) => total + standing(stage).cost, 0);
  const inputStake = gate.sinks.reduce((total, sink) => total + costAt(sweep, sink), 0);
  let [lastCost, lastArea] = [0, area];
  for (const choice of sizes) {
    const growth = choice.area - area;
    if (growth - stake - inputStake - LIKENESS > least || !hasRoom(sweep, growth)) continue;
    const cost =
      growth + likeness(gate.cell!) - likeness(choice.cell) + costOf(sweep, gate, { cell: choice.cell, pinOf: ownPin });
    if (cost < least) [best, least] = [choice, cost];
    // Past the size where the cost has turned up twice over, none is better.
    if (growth > 0 && choice.area > lastArea && cost > lastCost && lastCost > 0) break;
    if (growth > 0 && (choice.area > lastArea || cost < lastCost)) [lastCost, lastArea] = [cost, choice.area];
  }
  if (!best) return false;
  editor.resize(gate.instance, best);
  adopt(sweep, gate, { cell: best.cell, pinOf: ownPin });
  return true;
}

/** Exchanges inputs that do the same, so that the dearest signal gets the fastest pin. */
export function swapPins(sweep: Sweep, gate: Gate): [Sink, Sink][] | undefined {
  const { editor, choices, db } = sweep.shop;
  const stake = gate.drivers.reduce((total, driver) => total + costAt(sweep, driver), 0);
  if (stake < sweep.leastGain || !editor.mayRewire(gate) || !isSettled(sweep, gate)) return undefined;
  const sinkAt = (name: string): Sink => gate.sinks.find(({ pin }) => pin!.name === name)!;
  let [best, least]: [{ swap: [string, string][]; fitting: Fitting } | undefined, number] = [
    undefined,
    -sweep.leastGain,
  ];
  for (const swap of choices.swapsOf(gate.cell!)) {
    const pinOf = (sink: Sink): string =>
      swap.find((pair) => pair.includes(ownPin(sink)))?.find((name) => name !== ownPin(sink)) ?? ownPin(sink);
    const fitting = { cell: gate.cell!, pinOf };
    const cost = costOf(sweep, gate, fitting);
    if (cost < least) [best, least] = [{ swap, fitting }, cost];
  }
  if (!best) return undefined;
  const pairs = best.swap.map(([a, b]): [Sink, Sink] => [sinkAt(a), sinkAt(b)]);
  for (const [a, b] of pairs) {
    db.connect(idOf(a.terminal), b.node!.net);
    db.connect(idOf(b.terminal), a.node!.net);
  }
  adopt(sweep, gate, best.fitting);
  for (const { node } of pairs.flat()) Object.assign(sweep.prices.stageOf(node) ?? {}, { isRewired: true });
  return pairs;
}

const ownPin = ({ pin }: Sink): string => pin!.name;

function outputsOf({ prices }: Sweep, { drivers }: Gate): Stage[] {
  return drivers.map(({ node }) => prices.stageOf(node)).filter((stage) => stage !== undefined);
}

function costAt({ prices }: Sweep, { node }: End): number {
  const stage = prices.stageOf(node);
  return stage && !stage.isIdle ? standing(stage).cost : 0;
}

/** Whether the graph still tells of the gate, and it drives no clock and shares no net with another driver. */
function isSettled(sweep: Sweep, gate: Gate): boolean {
  const outputs = outputsOf(sweep, gate);
  const isOwn = outputs.every(({ driver, isRewired, cell }) => driver && !isRewired && cell === gate.cell);
  return isOwn && gate.sinks.every(({ pin }) => pin) && !gate.drivers.some(({ node }) => node?.isClock);
}

function moreLoadAt(sink: Sink, { cell, pinOf }: Fitting): number[] {
  const { capacitance, direction } = cell.pins.get(pinOf(sink))!;
  return direction === 'input' ? [capacitance[0] - sink.capacitance[0], capacitance[1] - sink.capacitance[1]] : [0, 0];
}

function refitted({ inlets, driver }: Stage, { cell, pinOf }: Fitting, delays?: Map<Sink, number>): Inlet[] {
  return inlets.map((inlet) => {
    const later = delays?.get(inlet.sink!) ?? 0;
    const { pin, sink, before, slews, flows, allowances: own } = inlet;
    const allowances = later ? [own[0] - later, own[1] - later, own[2] - later, own[3] - later] : own;
    return { pin, sink, before, slews, arcs: arcsBetween(cell, pinOf(sink!), driver!.pin!.name), flows, allowances };
  });
}

function costOf(sweep: Sweep, gate: Gate, fitting: Fitting): number {
  let total = 0;
  const delays = new Map<Sink, number>();
  for (const sink of gate.sinks) {
    const { cost, later } = loadCost(
      sweep,
      sweep.prices.stageOf(sink.node),
      moreLoadAt(sink, fitting),
      sink.links.length > 0 ? [sink] : [],
    );
    total += cost;
    delays.set(sink, later);
  }
  for (const stage of outputsOf(sweep, gate)) {
    const [now, then] = [
      respond(stage),
      respond(stage, { cell: fitting.cell, inlets: refitted(stage, fitting, delays) }),
    ];
    total += then.cost - now.cost + guardCost(sweep, now.spare, then.spare);
  }
  return total;
}

function adopt(sweep: Sweep, gate: Gate, fitting: Fitting): void {
  for (const sink of gate.sinks) addLoad(sweep.prices.stageOf(sink.node), moreLoadAt(sink, fitting));
  for (const stage of outputsOf(sweep, gate)) {
    stage.inside.inlets = refitted(stage, fitting);
    stage.cell = fitting.cell;
    stage.response = undefined;
  }
}

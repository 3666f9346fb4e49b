import type { TimingCell } from '../../formats/liberty/timing';
import { idOf } from '../../formats/sdc/constraints';
import type { Gate, Sink } from '../timing/graph';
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
  const sizes = editor.mayResize(gate) ? choices.sizesOf(gate.cell!) : [];
  if (sizes.every(({ cell }) => cell === gate.cell) || !isSettled(sweep, gate)) return false;
  const area = choices.areaOf(db.instances.get(gate.instance).macro);
  const likeness = ({ name }: TimingCell): number => (name === usual ? LIKENESS : 0);
  // A cell that may not be used is left only where nothing else will do.
  let least = sizes.some(({ cell }) => cell === gate.cell) ? -sweep.leastGain : 1;
  let best;
  const stake = outputsOf(sweep, gate).reduce((total, stage) => total + standing(stage).cost, 0);
  const inputStake = gate.sinks.reduce((total, sink) => total + costBefore(sweep, sink), 0);
  for (const choice of sizes) {
    const growth = choice.area - area;
    if (choice.cell === gate.cell || growth - stake - inputStake - LIKENESS > least || !hasRoom(sweep, growth))
      continue;
    const cost =
      growth + likeness(gate.cell!) - likeness(choice.cell) + costOf(sweep, gate, { cell: choice.cell, pinOf: ownPin });
    if (cost < least) [best, least] = [choice, cost];
  }
  if (!best) return false;
  editor.resize(gate.instance, best);
  adopt(sweep, gate, { cell: best.cell, pinOf: ownPin });
  return true;
}

/** Exchanges inputs that do the same, so that the dearest signal gets the fastest pin. */
export function swapPins(sweep: Sweep, gate: Gate): [Sink, Sink][] | undefined {
  const { editor, choices, db } = sweep.shop;
  const stake = outputsOf(sweep, gate).reduce((total, stage) => total + standing(stage).cost, 0);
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
  for (const { node } of pairs.flat()) Object.assign(sweep.prices.stages.get(node!) ?? {}, { isRewired: true });
  return pairs;
}

const ownPin = ({ pin }: Sink): string => pin!.name;

function outputsOf({ prices }: Sweep, { drivers }: Gate): Stage[] {
  return drivers.flatMap(({ node }) => (node && prices.stages.get(node)) ?? []);
}

function costBefore({ prices }: Sweep, { node }: Sink): number {
  const stage = node && prices.stages.get(node);
  return stage ? standing(stage).cost : 0;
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
    const allowances = later ? inlet.allowances.map((allowance) => allowance - later) : inlet.allowances;
    return { ...inlet, arcs: arcsBetween(cell, pinOf(inlet.sink!), driver!.pin!.name), allowances };
  });
}

function costOf(sweep: Sweep, gate: Gate, fitting: Fitting): number {
  let total = 0;
  const delays = new Map<Sink, number>();
  for (const sink of gate.sinks) {
    const { cost, later } = loadCost(
      sweep,
      sink.node && sweep.prices.stages.get(sink.node),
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
  for (const sink of gate.sinks) addLoad(sink.node && sweep.prices.stages.get(sink.node), moreLoadAt(sink, fitting));
  for (const stage of outputsOf(sweep, gate))
    Object.assign(stage, { cell: fitting.cell, inlets: refitted(stage, fitting), response: undefined });
}

import { clamp, minBy, sum } from '../../base/collections';
import { bounds, type Point, pointBox } from '../../base/geometry';
import { EDGES, lookUp } from '../../formats/liberty/timing';
import { isPort } from '../../formats/sdc/constraints';
import { wireLength } from '../timing/estimate';
import type { Gate, Sink } from '../timing/graph';
import { fanoutOf } from '../timing/limits';
import { type Choice, isBuffer, isPlainGate, outputOf } from './choices';
import { arcsBetween, excessOf, type Priced, respond, SLEW_IN_DELAY, type Stage, standing } from './stage';
import { addLoad, guardCost, hasRoom, loadCost, type Sweep, wireCost } from './sweep';
import { distance, pointsOf } from './workshop';

/** Some of a net's sinks, as one. */
interface Branch extends Priced {
  sinks: Sink[];
  points: Point[];
  /** Of its pins, by edge. */
  load: number[];
  fanout: number;
}

interface Move {
  cost: number;
  make(): void;
}

/** The shares of a net's sinks, from the cheapest, that are tried behind a buffer. */
const CUTS = [0.3, 0.5, 0.7, 0.85];

/** Puts some of a net's sinks behind a buffer, or on a copy of its driver, if that gains. */
export function split(sweep: Sweep, stage: Stage): boolean {
  const { shop, prices } = sweep;
  const { node } = stage;
  const smallest = shop.choices.buffers.at(0);
  if (!smallest || stage.isIdle || stage.isRewired || node.sinks.length === 0 || !shop.editor.maySplit(node))
    return false;
  const now = standing(stage);
  const unloaded = respond(stage, { moreLoad: stage.load.map((load) => -load) });
  if (now.excess === 0 && now.cost - unloaded.cost < 1.3 * smallest.area + sweep.leastGain) return false;

  const [source, ...points] = pointsOf(shop, [stage.driver!, ...node.sinks]);
  const length = wireLength([source, ...points]);
  const all = [...node.sinks.keys()];
  const dearness = node.sinks.map((sink) => sum(prices.of(sink).flow, (flow) => flow));
  const byPrice = all.toSorted(
    (a, b) => dearness[a] - dearness[b] || prices.of(node.sinks[b]).slack - prices.of(node.sinks[a]).slack || a - b,
  );
  const counts = new Set([
    ...CUTS.map((cut) => Math.round(cut * all.length)),
    all.length - 2,
    all.length - 1,
    all.length,
  ]);
  const picks = [...counts].filter((count) => count > 0).map((count) => byPrice.slice(0, count));
  for (const key of all.length > 2 ? [(p: Point) => p.x, (p: Point) => p.y, (p: Point) => distance(p, source)] : []) {
    const sorted = all.toSorted((a, b) => key(points[a]) - key(points[b]) || a - b);
    picks.push(sorted.slice(0, all.length >> 1), sorted.slice(all.length >> 1));
  }
  const moves = picks.flatMap((pick) => {
    const picked = new Set(pick);
    const [far, near] = [pick, all.filter((k) => !picked.has(k))].map((own) =>
      branchOf(
        sweep,
        own.map((k) => node.sinks[k]),
        own.map((k) => points[k]),
      ),
    );
    return [
      ...bufferMoves(sweep, stage, far, near, source, length),
      ...cloneMoves(sweep, stage, far, near, source, length),
    ];
  });
  const best = minBy(moves, ({ cost }) => cost);
  if (!best || best.cost > -2 * sweep.leastGain) return false;
  best.make();
  stage.isRewired = true;
  return true;
}

function branchOf({ prices }: Sweep, sinks: Sink[], points: Point[]): Branch {
  const total = (figures: (sink: Sink) => number[]): number[] =>
    EDGES.map((edge) => sum(sinks, (sink) => figures(sink)[edge]));
  return {
    sinks,
    points,
    load: total(({ capacitance }) => capacitance),
    flow: total((sink) => prices.of(sink).flow),
    slewPrice: total((sink) => prices.of(sink).slewPrice),
    slack: sinks.reduce((least, sink) => Math.min(least, prices.of(sink).slack), Infinity),
    fanout: fanoutOf(sinks),
  };
}

function nearestIn(points: Point[], to: Point): Point {
  const { x0, y0, x1, y1 } = bounds(points.map(pointBox));
  return { x: clamp(to.x, x0, x1), y: clamp(to.y, y0, y1) };
}

function branchGuard(sweep: Sweep, { lag }: Stage, { slack }: Branch, later: number): number {
  const spare = slack - sweep.prices.floor - lag;
  return guardCost(sweep, spare, spare - later);
}

function bufferMoves(sweep: Sweep, stage: Stage, far: Branch, near: Branch, source: Point, length: number): Move[] {
  const { shop } = sweep;
  const now = standing(stage);
  const edgeOfFar = nearestIn(far.points, source);
  const fork = minBy([source, ...near.points], (point) => distance(point, edgeOfFar))!;
  const middle = { x: (fork.x + edgeOfFar.x) / 2, y: (fork.y + edgeOfFar.y) / 2 };
  const isClose = distance(fork, edgeOfFar) < 4 * shop.db.process.site.height;
  return (isClose ? [middle] : [fork, middle, edgeOfFar]).flatMap((at) => {
    const [nearLength, farLength] = [wireLength([source, at, ...near.points]), wireLength([at, ...far.points])];
    const farLoad = far.load.map((load) => load + farLength * shop.wireCapacitance);
    let best: Move | undefined;
    for (const choice of shop.choices.buffers) {
      if (choice.area >= now.cost + (best?.cost ?? 0) || !hasRoom(sweep, choice.area)) break;
      const { cell } = choice;
      const [input, output] = [cell.pins.get(cell.inputs[0])!, cell.pins.get(outputOf(cell))!];
      const moreLoad = far.load.map(
        (load, edge) => input.capacitance[edge] - load + (nearLength - length) * shop.wireCapacitance,
      );
      const then = respond(stage, {
        moreLoad,
        sinks: { flow: stage.flow, slewPrice: near.slewPrice, fanout: near.fanout + 1 },
      });
      let cost = choice.area + then.cost - now.cost + wireCost(shop, nearLength + farLength - length);
      let [delay, slew] = [0, 0];
      for (const arc of arcsBetween(cell, input.name, output.name)) {
        const [x, y] = [then.slews[arc.fromEdge] || stage.node.slew[arc.fromEdge], farLoad[arc.toEdge]];
        const [own, ownSlew] = [lookUp(arc.delay, x, y), lookUp(arc.slew, x, y)];
        cost += far.flow[arc.toEdge] * own + far.slewPrice[arc.toEdge] * ownSlew;
        [delay, slew] = [Math.max(delay, own), Math.max(slew, ownSlew)];
      }
      const later = then.delay - now.delay;
      cost += excessOf(stage, slew, Math.max(...farLoad), far.fanout, output);
      cost +=
        branchGuard(sweep, stage, near, later) +
        branchGuard(sweep, stage, far, later + delay + SLEW_IN_DELAY * (slew - Math.max(...then.slews)));
      if (cost < (best?.cost ?? 0)) best = { cost, make: () => addBuffer(sweep, stage, far, choice, at, moreLoad) };
    }
    return best ?? [];
  });
}

function addBuffer(
  { shop, prices }: Sweep,
  stage: Stage,
  far: Branch,
  choice: Choice,
  at: Point,
  moreLoad: number[],
): void {
  shop.editor.insertBuffer(
    stage.node.net,
    far.sinks.map(({ terminal }) => terminal),
    choice,
    at,
    'buffer',
  );
  addLoad(stage, moreLoad);
  // What follows the buffer was weighed against a driver that it no longer has.
  for (const { links } of far.sinks)
    for (const { to } of links) Object.assign(prices.stageOf(to.node) ?? {}, { isRewired: true });
}

function cloneMoves(sweep: Sweep, stage: Stage, far: Branch, near: Branch, source: Point, length: number): Move[] {
  const { shop, prices } = sweep;
  const { gate } = stage.driver!;
  const choice = gate?.cell && shop.choices.sizesOf(gate.cell).find(({ cell }) => cell === stage.cell);
  if (!gate || !choice || near.sinks.length === 0 || gate.drivers.length > 1 || !isPlainGate(choice.cell)) return [];
  const befores = gate.sinks.map(({ node }) => prices.stageOf(node));
  if (
    !hasRoom(sweep, choice.area) ||
    stage.cell !== gate.cell ||
    befores.some((one) => !one || one.isRewired) ||
    !shop.editor.mayRewire(gate)
  )
    return [];
  const now = standing(stage);
  const lengths = [near, far].map(({ points }) => wireLength([source, ...points]));
  const loading = gate.sinks.map((sink, k) => loadCost(sweep, befores[k], sink.capacitance, [sink], 1));
  const later = Math.max(...loading.map((one) => one.later));
  let cost =
    choice.area -
    now.cost +
    sum(loading, (one) => one.cost) +
    wireCost(shop, lengths[0] + lengths[1] - length + gate.sinks.length * choice.macro.height);
  [near, far].forEach((own, k) => {
    const moreLoad = [far, near][k].load.map((load) => (lengths[k] - length) * shop.wireCapacitance - load);
    const then = respond(stage, { moreLoad, sinks: own });
    cost += then.cost + branchGuard(sweep, stage, own, later + then.delay - now.delay);
  });
  const make = (): void => {
    const net = shop.editor.addNet('clone');
    const nets = Object.fromEntries(gate.sinks.map(({ pin, node }) => [pin!.name, node!.net]));
    shop.editor.addCell(choice, { ...nets, [outputOf(choice.cell)]: net }, source, 'clone');
    shop.editor.move(
      far.sinks.map(({ terminal }) => terminal),
      stage.node.net,
      net,
    );
    for (const before of befores) before!.isRewired = true;
  };
  return [{ cost, make }];
}

/** Takes a buffer out, if its driver does better without it. */
export function unbuffer(sweep: Sweep, gate: Gate): boolean {
  const { shop, prices } = sweep;
  if (!gate.cell || !isBuffer(gate.cell) || !shop.editor.mayRewire(gate)) return false;
  const [[input], [output]] = [gate.sinks, gate.drivers];
  const [before, own] = [input, output].map(({ node }) => prices.stageOf(node));
  if (
    !before?.driver ||
    !own ||
    before.isRewired ||
    own.isRewired ||
    own.cell !== gate.cell ||
    !shop.editor.maySplit(before.node)
  )
    return false;
  // Two ports on one net would be one signal under two names.
  const hasPort = ({ node }: Stage): boolean =>
    [...node.drivers, ...node.sinks].some(({ terminal }) => isPort(terminal));
  if (hasPort(before) && hasPort(own)) return false;

  const others = before.node.sinks.filter((sink) => sink !== input);
  const [near, far] = [others, own.node.sinks].map((sinks) => branchOf(sweep, sinks, []));
  const lengthOf = (...ends: Parameters<typeof pointsOf>[1]): number => wireLength(pointsOf(shop, ends));
  const saved =
    lengthOf(before.driver, input, ...others) +
    lengthOf(output, ...far.sinks) -
    lengthOf(before.driver, ...others, ...far.sinks);
  const moreLoad = own.load.map((load, edge) => load - input.capacitance[edge] - saved * shop.wireCapacitance);
  const slewPrice = near.slewPrice.map((price, edge) => price + far.slewPrice[edge]);
  const slewLimit = Math.min(before.inside.slewLimit, own.inside.slewLimit);
  const [now, buffer] = [standing(before), standing(own)];
  const then = respond(before, {
    moreLoad,
    slewLimit,
    sinks: { flow: before.flow, slewPrice, fanout: near.fanout + far.fanout },
  });
  const later = then.delay - now.delay;
  const guards =
    branchGuard(sweep, before, near, later) +
    branchGuard(sweep, before, far, later - buffer.delay + SLEW_IN_DELAY * Math.max(...now.slews));
  const area = shop.choices.areaOf(shop.db.instances.get(gate.instance).macro);
  if (then.cost - now.cost - buffer.cost - area - wireCost(shop, saved) + guards > -2 * sweep.leastGain) return false;
  shop.editor.removeBuffer(gate.instance);
  addLoad(before, moreLoad);
  before.isRewired = own.isRewired = true;
  for (const { links } of far.sinks)
    for (const { to } of links) Object.assign(prices.stageOf(to.node) ?? {}, { isRewired: true });
  return true;
}

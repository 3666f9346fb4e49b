/** A finished block's timing as seen from its ports, for a Liberty model of it. */
import { getOrMake } from '../../base/collections';
import { area } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Port } from '../../db/objects';
import { type Bound, EARLY, type Edge, EDGES, four, LATE } from '../../formats/liberty/timing';
import { type Block, type BlockModel, type BlockPin, writeBlockModel } from '../../formats/liberty/write-model';
import { NetlistNames } from '../../formats/netlist-names';
import { type Clock, Constraints, idOf, isPort } from '../../formats/sdc/constraints';
import { capturesAt, isEndPoint } from './checks';
import { type Driver, isLive, type Node, PAIRS, SWITCHING } from './graph';
import { limitAt } from './limits';
import { Timer } from './timer';

/** The points of the tables, as multiples of the block's own typical slew and load. */
const SLEWS = [0.25, 4];
const LOADS = [0.5, 16];

/**
 * The Liberty text of the timer's design as one cell: each input's capacitance, setup and hold, and each output's
 * delays from the clocks and the inputs. Exceptions are left out, so that it holds in any surroundings.
 */
export function timingModelOf(timer: Timer): string {
  const { db, order, constraints } = timer;
  const median = (values: number[], usual: number): number =>
    values.filter((value) => value > 0).sort((a, b) => a - b)[values.length >> 1] ?? usual;
  const [slew, load] = [
    median(
      order.map((node) => node.slew[LATE]),
      0.1,
    ),
    median(
      order.map(({ loads }) => loads[LATE].total),
      0.005,
    ),
  ];
  const model: BlockModel = {
    slews: SLEWS.map((share) => share * slew),
    loads: LOADS.map((share) => share * load),
    thresholds: [...timer.graph.gates.values()].find(({ cell }) => cell)?.cell?.thresholds,
    ports: new Map(),
    arcs: new Map(),
  };
  // Delays are by the slew of whatever starts them and by the load; checks by the clock's slew and the data's.
  for (const row of [0, 1])
    for (const column of [0, 1]) {
      addDelays(model, surrounded(timer, model.slews[row], model.slews[row], model.loads[column]), 2 * row + column);
      addChecks(model, surrounded(timer, model.slews[row], model.slews[column], model.loads[1]), 2 * row + column);
    }
  for (const { terminal, node } of surrounded(timer, 0, 0, 0).graph.drivers.values()) {
    if (!isPort(terminal) || !node) continue;
    const maxSlew = node.sinks.reduce((least, sink) => Math.min(least, limitAt(constraints, 'slew', sink)), Infinity);
    const isClock = constraints.clocks.some(({ sources }) => sources.includes(terminal));
    model.ports.set(idOf(terminal), {
      capacitance: Math.max(...node.loads.map(({ total }) => total)),
      maxSlew,
      isClock,
    });
  }
  return writeBlockModel(blockOf(db), model);
}

function blockOf(db: Database): Block {
  const names = new NetlistNames(db);
  const pinOf = ({ id, net, special, direction }: Port): BlockPin => ({
    id,
    name: names.port(id).text,
    direction,
    supply: special || direction !== 'output' ? db.nets.get(net).supply : undefined,
  });
  return {
    name: db.name,
    area: db.hasFloorplan ? area(db.floorplan.die) / db.technology.unitsPerMicron ** 2 : 0,
    declarations: names.declarations.map((declared) => ({ ...declared, bits: declared.bits.map(pinOf) })),
  };
}

/** The same design with the same clocks, and nothing outside it but these slews and loads. */
function surrounded(
  { db, library, parasitics, constraints: given }: Timer,
  clockSlew: number,
  dataSlew: number,
  load: number,
): Timer {
  const constraints = new Constraints();
  const copies = new Map<Clock, Clock>();
  for (const clock of given.clocks) {
    const generated = clock.generated && { ...clock.generated, master: copies.get(clock.generated.master)! };
    copies.set(
      clock,
      constraints.addClock(clock.name, clock.period, clock.sources, {
        edges: clock.edges,
        generated,
        propagated: true,
      }),
    );
  }
  for (const { id, direction } of db.ports) {
    const isClock = given.clocks.some(({ sources }) => sources.some((source) => isPort(source) && idOf(source) === id));
    Object.assign(constraints.surroundings(id), {
      slew: four(isClock ? clockSlew : dataSlew),
      load: four(direction === 'input' ? 0 : load),
    });
  }
  const timer = new Timer(db, library, constraints, parasitics);
  timer.close();
  return timer;
}

function note(
  { arcs }: BlockModel,
  from: number,
  to: number,
  type: string,
  table: string,
  at: number,
  value: number,
  bound: Bound = LATE,
): void {
  if (!Number.isFinite(value)) return;
  const { tables } = getOrMake(arcs, `${from} ${to} ${type} ${bound}`, () => ({
    from,
    to,
    type,
    tables: new Map<string, number[]>(),
  }));
  const values = getOrMake(tables, table, () => [NaN, NaN, NaN, NaN]);
  if (!(bound === LATE ? values[at] >= value : values[at] <= value)) values[at] = value;
}

/** The port that a clock comes from, and the edge there. A generated clock is taken to switch on its master's rise. */
function portOf(clock: Clock, edge: Edge): { port: number; way: string } | undefined {
  if (clock.generated) return portOf(clock.generated.master, clock.period === clock.generated.master.period ? edge : 0);
  const source = clock.sources.find(isPort);
  return source === undefined ? undefined : { port: idOf(source), way: edge ? 'falling' : 'rising' };
}

function inputsOf({ graph }: Timer): Driver[] {
  return [...graph.drivers.values()].filter(({ gate, node }) => !gate && node?.level === SWITCHING);
}

/** The delays from one edge of an input through gates alone, to each net that it reaches. */
function reach({ order }: Timer, input: Driver, edge: Edge): Map<Node, number[]> {
  const times = new Map([
    [input.node!, [-Infinity, -Infinity, Infinity, Infinity].with(LATE + edge, 0).with(EARLY + edge, 0)],
  ]);
  for (const node of order) {
    const own = times.get(node);
    for (const sink of own ? node.sinks : [])
      for (const { to, delays } of sink.links.filter(
        (link) => isLive(link) && link.to.node && /logic|enable/.test(link.set.kind),
      )) {
        const next = getOrMake(times, to.node!, () => [-Infinity, -Infinity, Infinity, Infinity]);
        for (let pair = 0; pair < PAIRS; pair++) {
          const [late, early] = [LATE, EARLY].map(
            (bound) => own![bound + (pair >> 1)] + sink.delay[bound + (pair >> 1)] + delays[2 * bound + pair],
          );
          if (late > next[LATE + (pair & 1)]) next[LATE + (pair & 1)] = late;
          if (early < next[EARLY + (pair & 1)]) next[EARLY + (pair & 1)] = early;
        }
      }
  }
  return times;
}

/** Each arc is given twice, at its longest and its shortest, since a timer takes the worse for each check. */
function addDelays(model: BlockModel, timer: Timer, at: number): void {
  const outputs = [...timer.graph.sinks.values()].filter(({ gate, node }) => !gate && node);
  const add = (from: number, output: (typeof outputs)[number], type: (edge: Edge) => string, times: number[]): void => {
    for (const bound of [LATE, EARLY] as const)
      for (const edge of EDGES.filter((one) => Number.isFinite(times[bound + one]))) {
        const [to, name] = [idOf(output.terminal), edge ? 'fall' : 'rise'];
        note(model, from, to, type(edge), `cell_${name}`, at, times[bound + edge] + output.delay[bound + edge], bound);
        note(model, from, to, type(edge), `${name}_transition`, at, output.slew[bound + edge], bound);
      }
  };
  for (const output of outputs)
    for (const { tag, time } of output.node!.arrivals) {
      const source = tag.clock && (!tag.isClock || tag.clock.generated) && portOf(tag.clock, tag.edge);
      if (source) add(source.port, output, () => `${source.way}_edge`, time);
    }
  for (const input of inputsOf(timer))
    for (const from of EDGES) {
      const times = reach(timer, input, from);
      for (const output of outputs.filter(({ node, terminal }) => times.has(node!) && terminal !== input.terminal))
        add(
          idOf(input.terminal),
          output,
          (edge) => (edge === from ? 'positive_unate' : 'negative_unate'),
          times.get(output.node!)!,
        );
    }
}

/** A latch is asked to have its data by the time that it opens, since a model cannot borrow. */
function addChecks(model: BlockModel, timer: Timer, at: number): void {
  const ends = new Map(
    [...timer.graph.sinks.values()].flatMap((sink) =>
      sink.gate && isEndPoint(sink) ? [[sink, capturesAt(timer, sink)]] : [],
    ),
  );
  for (const input of inputsOf(timer).filter(({ node }) => !node!.isClock))
    for (const from of EDGES)
      for (const [{ sinks }, times] of reach(timer, input, from))
        for (const sink of sinks)
          for (const { by, bound, latency, margins, openLatency } of ends.get(sink) ?? []) {
            const source = by && portOf(by.clock, (openLatency === undefined ? by.edge : 1 - by.edge) as Edge);
            for (const edge of source ? EDGES : []) {
              const lead = times[bound + edge] + sink.delay[bound + edge] - (openLatency ?? latency);
              const [kind, value] = bound === LATE ? ['setup', margins[edge] + lead] : ['hold', margins[edge] - lead];
              note(
                model,
                source!.port,
                idOf(input.terminal),
                `${kind}_${source!.way}`,
                `${from ? 'fall' : 'rise'}_constraint`,
                at,
                value,
              );
            }
          }
}

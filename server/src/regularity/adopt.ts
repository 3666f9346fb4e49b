import { append, getOrMake, tally } from '../base/collections';
import { isSignal, typeOf } from '../frontend/netlist';
import { type Labels, type Member, NO_SOURCE } from './labels';
import type { Template } from './template';

const LEAST_AGREEING = 0.3;

/** The slices that a cell is tied to on one side, through glue alone. Empty while `low` is above `high`. */
class Reach {
  readonly low: Int32Array;
  readonly high: Int32Array;
  readonly datapaths: Int32Array;

  constructor(count: number) {
    this.low = new Int32Array(count).fill(NO_SOURCE);
    this.high = new Int32Array(count).fill(-NO_SOURCE);
    this.datapaths = new Int32Array(count).fill(-1);
  }

  add(cell: number, low: number, high: number, datapath: number): void {
    this.low[cell] = Math.min(this.low[cell], low);
    this.high[cell] = Math.max(this.high[cell], high);
    if (this.datapaths[cell] < 0) this.datapaths[cell] = datapath;
  }
}

/** Gives a slice to restructured logic where what feeds it and what it feeds agree on one. Its stages are irregular. */
export function adoptBetweenNeighbours(labels: Labels, templates: Map<number, Template>): void {
  if (labels.datapaths.length === 0) return;
  const { graph } = labels;
  const order = glueInSignalOrder(labels);
  const [upstream, downstream] = reachesOf(labels, templates, order);
  const stages = new Map<string, Member[]>();
  const taken = new Map<string, number>();
  for (const id of order) {
    const slice = agreedSlice(upstream.low[id], upstream.high[id], downstream.low[id], downstream.high[id]);
    if (slice === undefined || graph.isBlock(id)) continue;
    const datapath = [downstream, upstream]
      .map((reach) => reach.datapaths[id])
      .find((index) => {
        const { firstSlice, sliceCount } = labels.datapaths[index];
        return slice >= firstSlice && slice < firstSlice + sliceCount;
      });
    if (datapath === undefined) continue;
    // At an end slice everything lies to one side, so there only a narrow reach shows anything.
    const { firstSlice, sliceCount } = labels.datapaths[datapath];
    const reach = Math.max(upstream.high[id] - upstream.low[id], downstream.high[id] - downstream.low[id]);
    if (reach > 2 && (slice <= firstSlice || slice >= firstSlice + sliceCount - 1)) continue;
    const kind = `${datapath} ${graph.families[id]}`;
    tally(taken, `${kind} ${slice}`);
    append(stages, `${kind} ${taken.get(`${kind} ${slice}`)}`, { id, slice });
  }
  // Amid random logic a few cells agree on a slice by chance, so a fair share of those in between must.
  const between = new Map<number, number>();
  const agreeing = new Map<number, number>();
  for (const id of order) if (upstream.datapaths[id] >= 0) tally(between, downstream.datapaths[id]);
  for (const [key, members] of stages) tally(agreeing, parseInt(key), members.length);
  const substantial = labels.datapaths.map((datapath) => datapath.stages.length > 3);
  for (const [key, members] of stages) {
    const datapath = parseInt(key);
    if (substantial[datapath] || agreeing.get(datapath)! >= LEAST_AGREEING * (between.get(datapath) ?? 0))
      labels.addStage(datapath, members, false);
  }
}

/** What each glue cell is fed from, and what it feeds. */
function reachesOf(labels: Labels, templates: Map<number, Template>, order: number[]): [Reach, Reach] {
  const { graph, cellStages, cellSlices } = labels;
  const { netlist } = graph;
  const { firstPins, pinNets, netPins, pinCells, cellCount } = netlist;
  const controls = new Set(
    [...templates.values()].flat().flatMap(({ kind, source }) => (kind === 'control' ? [source >> 1] : [])),
  );
  const carriesData = (net: number): boolean => isSignal(net) && !controls.has(graph.roots[net] >> 1);
  const byRange = new Map<string, number>();
  labels.datapaths.forEach(({ firstSlice, sliceCount }, datapath) => {
    for (const slack of [-1, 0, 1]) getOrMake(byRange, `${firstSlice} ${sliceCount + slack}`, () => datapath);
  });
  const busDatapaths = netlist.buses.map(({ first, nets }) => byRange.get(`${first} ${nets.length}`) ?? -1);

  const [upstream, downstream] = [new Reach(cellCount), new Reach(cellCount)];
  const gather = (reach: Reach, cell: number, outward: number): void => {
    for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
      const net = pinNets[pin];
      if (graph.drives[pin] !== outward || !carriesData(net)) continue;
      const bus = outward ? labels.netSinks[net] : labels.netSources[net];
      const bit = outward ? labels.sinkIndexes[net] : labels.netIndexes[net];
      if (bus < 0 && busDatapaths[-1 - bus] >= 0) reach.add(cell, bit, bit, busDatapaths[-1 - bus]);
      const ends = outward ? netPins.items.subarray(netPins.start[net], netPins.start[net + 1]) : [graph.drivers[net]];
      for (const end of ends) {
        if (end < 0 || end === pin) continue;
        const other = pinCells[end];
        if (cellStages[other] >= 0)
          reach.add(cell, cellSlices[other], cellSlices[other], labels.stages[cellStages[other]].datapath);
        else reach.add(cell, reach.low[other], reach.high[other], reach.datapaths[other]);
      }
    }
  };
  for (const cell of order) gather(upstream, cell, 0);
  for (const cell of order.toReversed()) gather(downstream, cell, 1);
  return [upstream, downstream];
}

function agreedSlice(inLow: number, inHigh: number, outLow: number, outHigh: number): number | undefined {
  if (inLow > inHigh || outLow > outHigh) return undefined;
  // Logic that draws on slices both above and below one is random logic, not part of it.
  if (outLow === outHigh && (inLow === outLow || inHigh === outLow)) return outLow;
  if (inLow === inHigh && (outLow === inLow || outHigh === inLow)) return inLow;
  // Part of a carry chain: fed from this slice and those below it, and feeding it or the next and those above.
  if (outLow - inHigh === 0 || outLow - inHigh === 1) return inHigh;
  return inLow - outHigh === 0 || inLow - outHigh === 1 ? inLow : undefined;
}

/** The unlabelled cells, each after those that drive it. Registers break the loops. */
function glueInSignalOrder({ graph, cellStages }: Labels): number[] {
  const { netlist } = graph;
  const { firstPins, pinNets, pinCells, cellCount } = netlist;
  const order: number[] = [];
  const nextPins = firstPins.slice();
  const entered = new Uint8Array(cellCount);
  for (let start = 0; start < cellCount; start++) {
    if (cellStages[start] >= 0 || entered[start]) continue;
    entered[start] = 1;
    for (const stack = [start]; stack.length > 0;) {
      const cell = stack[stack.length - 1];
      const pin = nextPins[cell]++;
      if (pin === firstPins[cell + 1]) order.push(stack.pop()!);
      else if (!graph.drives[pin] && isSignal(pinNets[pin]) && graph.drivers[pinNets[pin]] >= 0) {
        const driver = pinCells[graph.drivers[pinNets[pin]]];
        if (cellStages[driver] >= 0 || entered[driver] || typeOf(netlist, driver).sequential) continue;
        entered[driver] = 1;
        stack.push(driver);
      }
    }
  }
  return order;
}

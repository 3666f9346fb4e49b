import { isSignal } from '../frontend/netlist';
import type { Graph } from './graph';
import type { Stage } from './regularity';

/** A cell or a net, and the slice that it is thought to be in. */
export interface Member {
  id: number;
  slice: number;
}

export interface DraftStage extends Stage {
  family: number;
}

export interface DraftDatapath {
  name: string;
  firstSlice: number;
  sliceCount: number;
  stages: number[];
  /** Its slices were ordered by their chains alone. */
  guessed?: boolean;
}

export const NO_SOURCE = 0x7fffffff;
const ROLES = 64;

/** A source is what drives like nets in every slice: an output of a stage, or (below zero) a bus from outside. */
function stageSource(stage: number, role: number): number {
  return stage * ROLES + (role % ROLES);
}

export function sourceStage(source: number): number {
  return source < 0 || source === NO_SOURCE ? -1 : Math.floor(source / ROLES);
}

function busSource(bus: number): number {
  return -1 - bus;
}

/** The stage and slice of each cell while extraction is at work, and with them the source of each net. */
export class Labels {
  readonly stages: DraftStage[] = [];
  readonly datapaths: DraftDatapath[] = [];
  readonly cellStages: Int32Array;
  readonly cellSlices: Int32Array;
  readonly netSources: Int32Array;
  /** The driver's slice, or the bit number in the bus. */
  readonly netIndexes: Int32Array;
  /** The output bus that a net leaves by, as a source, and its bit number there. */
  readonly netSinks: Int32Array;
  readonly sinkIndexes: Int32Array;
  /** Counts every change, so that what was worked out from the labels can tell that it still holds. */
  changes = 0;
  private busCount: number;

  constructor(readonly graph: Graph) {
    const { cellCount, netCount, buses } = graph.netlist;
    this.cellStages = new Int32Array(cellCount).fill(-1);
    this.cellSlices = new Int32Array(cellCount);
    this.netSources = new Int32Array(netCount).fill(NO_SOURCE);
    this.netIndexes = new Int32Array(netCount);
    this.netSinks = new Int32Array(netCount).fill(NO_SOURCE);
    this.sinkIndexes = new Int32Array(netCount);
    this.busCount = buses.length;
    buses.forEach(({ nets, first, direction }, bus) => {
      if (!direction) return;
      nets.forEach((net, k) => {
        if (!isSignal(net)) return;
        const inward = graph.drivers[net] < 0 && direction !== 'output';
        (inward ? this.netSources : this.netSinks)[net] = busSource(bus);
        (inward ? this.netIndexes : this.sinkIndexes)[net] = first + k;
      });
    });
  }

  addDatapath(name: string, slices: number[]): number {
    const firstSlice = slices.reduce((a, b) => Math.min(a, b));
    const sliceCount = slices.reduce((a, b) => Math.max(a, b)) - firstSlice + 1;
    return this.datapaths.push({ name, firstSlice, sliceCount, stages: [] }) - 1;
  }

  /** Takes back the newest datapath, whose stages are the newest too. */
  dropLastDatapath(): void {
    this.dropStages(new Set(this.datapaths[this.datapaths.length - 1].stages));
    this.datapaths.pop();
  }

  /** Takes back stages of the newest datapath, and renumbers its others. */
  dropStages(gone: Set<number>): void {
    if (gone.size === 0) return;
    const datapath = this.datapaths.length - 1;
    const first = [...gone].reduce((a, b) => Math.min(a, b));
    const later = this.datapaths[datapath].stages.splice(this.datapaths[datapath].stages.indexOf(first));
    const members = later.map((stage) => this.members(stage));
    for (const { id } of members.flat()) this.unlabel(id);
    this.stages.length = first;
    later.forEach((stage, k) => gone.has(stage) || this.addStage(datapath, members[k]));
  }

  addStage(datapath: number, members: Member[], regular = true): number {
    const stage =
      this.stages.push({ datapath, cells: new Map(), regular, family: this.graph.families[members[0].id] }) - 1;
    this.datapaths[datapath].stages.push(stage);
    for (const { id, slice } of members) this.label(id, stage, slice);
    return stage;
  }

  /** Nets that come from outside under no bus name serve as a bus from now on. Returns how to undo that. */
  adoptAsBus(members: Member[]): () => void {
    const loose = members.filter(({ id }) => this.graph.drivers[id] < 0 && this.netSources[id] === NO_SOURCE);
    if (loose.length * 2 <= members.length) return () => undefined;
    const source = busSource(this.busCount++);
    this.changes++;
    for (const { id, slice } of loose) [this.netSources[id], this.netIndexes[id]] = [source, slice];
    return () => loose.forEach(({ id }) => (this.netSources[id] = NO_SOURCE));
  }

  members(stage: number): Member[] {
    return Array.from(this.stages[stage].cells, ([slice, id]) => ({ id, slice }));
  }

  /** The lowest and the highest slice in which a stage has a cell. */
  extent(stage: number): [number, number] {
    let [low, high] = [Infinity, -Infinity];
    for (const slice of this.stages[stage].cells.keys()) [low, high] = [Math.min(low, slice), Math.max(high, slice)];
    return [low, high];
  }

  label(cell: number, stage: number, slice: number): void {
    this.changes++;
    this.cellStages[cell] = stage;
    this.cellSlices[cell] = slice;
    this.stages[stage].cells.set(slice, cell);
    const { netlist, drives, roles } = this.graph;
    // A cell of another function stands in for the stage's own, so its outputs take the roles of the others'.
    const model = this.stages[stage].family === this.graph.families[cell] ? cell : this.model(stage);
    let like = netlist.firstPins[model];
    for (let pin = netlist.firstPins[cell]; pin < netlist.firstPins[cell + 1]; pin++) {
      if (!drives[pin]) continue;
      while (like < netlist.firstPins[model + 1] && !drives[like]) like++;
      const net = netlist.pinNets[pin];
      const source = stageSource(stage, roles[like < netlist.firstPins[model + 1] ? like++ : pin]);
      if (!isSignal(net) || source > this.netSources[net]) continue;
      this.netSources[net] = source;
      this.netIndexes[net] = slice;
    }
  }

  unlabel(cell: number): void {
    const stage = this.cellStages[cell];
    this.stages[stage].cells.delete(this.cellSlices[cell]);
    this.changes++;
    this.cellStages[cell] = -1;
    const { firstPins, pinNets } = this.graph.netlist;
    for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
      const net = pinNets[pin];
      if (this.graph.drives[pin] && isSignal(net) && sourceStage(this.netSources[net]) === stage)
        this.netSources[net] = NO_SOURCE;
    }
  }

  /** Renumbers a stage's slices. */
  shift(stage: number, by: number): void {
    const members = this.members(stage);
    for (const { id } of members) this.unlabel(id);
    for (const { id, slice } of members) this.label(id, stage, slice + by);
  }

  /** A cell of the stage's own family, or failing that any of its cells. */
  model(stage: number): number {
    const { cells, family } = this.stages[stage];
    let any = -1;
    for (any of cells.values()) if (this.graph.families[any] === family) break;
    return any;
  }
}

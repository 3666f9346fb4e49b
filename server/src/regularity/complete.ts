/** Nijssen's post-processing: cells that the wave passed by take the empty places that their neighbours point to. */
import FlatQueue from 'flatqueue';
import { append, getOrMake } from '../base/collections';
import { isSignal } from '../frontend/netlist';
import { type Labels, NO_SOURCE, sourceStage } from './labels';
import { departure, meets, type Template, templateOf } from './template';

interface Place {
  stage: number;
  slice: number;
  score: number;
}

/** A cell of the right function is believed sooner than a stranger with one more matching neighbour. */
const SAME_FAMILY = 1.3;
/** Cells on a net this large are no news to each other. */
const LOCAL_FANOUT = 64;

/** Fills the gaps in a datapath's stages, the best supported first. Returns the stages that gained a cell. */
export function complete(labels: Labels, datapath: number, mayWiden = true): Set<number> {
  return new Completion(labels, datapath, mayWiden).run();
}

class Completion {
  private readonly templates = new Map<number, Template>();
  /** The stages that read each source or feed each output bus. */
  private readonly users = new Map<number, { stage: number; offset: number }[]>();
  private readonly extents = new Map<number, [number, number]>();
  private readonly queue = new FlatQueue<number>();

  constructor(
    private readonly labels: Labels,
    private readonly datapath: number,
    private readonly mayWiden: boolean,
  ) {
    for (const stage of labels.datapaths[datapath].stages) {
      const template = templateOf(labels, stage);
      this.templates.set(stage, template);
      for (const { kind, source, offset } of template)
        if (kind !== 'control') append(this.users, source, { stage, offset });
    }
  }

  run(): Set<number> {
    const { labels, queue } = this;
    const { buses, netPins, pinCells } = labels.graph.netlist;
    const nearby = new Set<number>();
    const slices = this.slicesNearGaps();
    for (const stage of this.templates.keys()) {
      const { cells } = labels.stages[stage];
      for (const slice of slices) if (cells.has(slice)) this.addNeighbours(cells.get(slice)!, nearby);
    }
    for (const source of this.users.keys()) {
      for (const net of source < 0 ? (buses.at(-1 - source)?.nets ?? []) : []) {
        for (let at = netPins.start[net]; isSignal(net) && at < netPins.start[net + 1]; at++)
          nearby.add(pinCells[netPins.items[at]]);
      }
    }
    const gained = new Set<number>();
    for (;;) {
      for (const cell of nearby) {
        const place = this.bestPlace(cell);
        if (place) queue.push(cell, -place.score);
      }
      nearby.clear();
      const promised = queue.peekValue();
      const cell = queue.pop();
      if (cell === undefined) return gained;
      const place = this.bestPlace(cell);
      if (!place) continue;
      if (place.score < -promised!) nearby.add(cell);
      else {
        labels.label(cell, place.stage, place.slice);
        const [low, high] = getOrMake(this.extents, place.stage, () => labels.extent(place.stage));
        this.extents.set(place.stage, [Math.min(low, place.slice), Math.max(high, place.slice)]);
        gained.add(place.stage);
        this.addNeighbours(cell, nearby);
      }
    }
  }

  /** The slices whose cells may be wired to an empty place, or to one just beyond either end. */
  private slicesNearGaps(): Set<number> {
    const { firstSlice, sliceCount, stages } = this.labels.datapaths[this.datapath];
    const gaps = new Set([firstSlice - 1, firstSlice + sliceCount]);
    for (const { cells } of stages.map((stage) => this.labels.stages[stage])) {
      for (let slice = firstSlice; slice < firstSlice + sliceCount; slice++) if (!cells.has(slice)) gaps.add(slice);
    }
    const offsets = new Set([...this.users.values()].flat().flatMap(({ offset }) => [offset, -offset]));
    return new Set([...gaps].flatMap((gap) => [gap, ...Array.from(offsets, (offset) => gap + offset)]));
  }

  private addNeighbours(cell: number, into: Set<number>): void {
    const { firstPins, pinNets, netPins, pinCells } = this.labels.graph.netlist;
    for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
      const net = pinNets[pin];
      if (!isSignal(net) || netPins.start[net + 1] - netPins.start[net] > LOCAL_FANOUT) continue;
      for (let at = netPins.start[net]; at < netPins.start[net + 1]; at++) {
        const other = pinCells[netPins.items[at]];
        if (this.labels.cellStages[other] < 0) into.add(other);
      }
    }
  }

  private bestPlace(cell: number): Place | undefined {
    if (this.labels.cellStages[cell] >= 0 || this.labels.graph.isBlock(cell)) return undefined;
    let best: Place | undefined;
    let rivalled = false;
    for (const place of this.proposals(cell)) {
      const score = this.score(cell, place);
      if (score > 0 && score === best?.score) rivalled = true;
      else if (score > (best?.score ?? 0)) [best, rivalled] = [{ ...place, score }, false];
    }
    // A tie waits: a neighbour may yet decide it.
    return best && rivalled ? { ...best, score: best.score / 100 } : best;
  }

  /** The empty places that the cell's neighbours suggest, each scored by how many of its loads suggest it. */
  private proposals(cell: number): Place[] {
    const { labels } = this;
    const { graph, cellStages, cellSlices } = labels;
    const { firstPins, pinNets, netPins, pinCells } = graph.netlist;
    const places: Place[] = [];
    const propose = (stage: number, slice: number, support: number): void => {
      if (!this.templates.has(stage) || labels.stages[stage].cells.has(slice)) return;
      const known = places.find((place) => place.stage === stage && place.slice === slice);
      if (known) known.score += support;
      else places.push({ stage, slice, score: support });
    };
    for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
      const net = pinNets[pin];
      if (!isSignal(net)) continue;
      const outward = graph.drives[pin];
      const source = (outward ? labels.netSinks : labels.netSources)[net];
      const index = (outward ? labels.sinkIndexes : labels.netIndexes)[net];
      if (source !== NO_SOURCE)
        for (const { stage, offset } of this.users.get(source) ?? []) propose(stage, index - offset, 0);
      for (let at = netPins.start[net]; outward && at < netPins.start[net + 1]; at++) {
        const load = netPins.items[at];
        const reader = pinCells[load];
        const stranger = cellStages[reader] >= 0 && graph.families[reader] !== labels.stages[cellStages[reader]].family;
        for (const expectation of graph.drives[load] ? [] : (this.templates.get(cellStages[reader]) ?? [])) {
          if (expectation.kind !== 'data' || (expectation.role !== graph.roles[load] && !stranger)) continue;
          propose(sourceStage(expectation.source), cellSlices[reader] + expectation.offset, 1);
        }
      }
    }
    return places;
  }

  /** How well the cell fits; 0 or less if it does not. */
  private score(cell: number, { stage, slice, score: loads }: Place): number {
    const { labels } = this;
    const { graph } = labels;
    const sameFamily = graph.families[cell] === labels.stages[stage].family;
    const { firstSlice, sliceCount } = labels.datapaths[this.datapath];
    const full = labels.stages[stage].cells.size >= sliceCount;
    const outside = slice < firstSlice || slice >= firstSlice + sliceCount;
    if ((outside && !this.mayWiden) || ((outside || full) && !sameFamily)) return 0;
    const template = this.templates.get(stage)!;
    const { unmet, strayPins } = departure(labels, cell, stage, slice, template);
    // The datapath may be wider than its seed, but only a perfect fit shows that.
    if (full)
      return unmet.length + strayPins.length === 0 && template.length + loads >= 2 ? template.length + loads : 0;
    // A stage may lie a slice off, but it cannot span more than the datapath does: a rotation would carry it round and round.
    const [low, high] = getOrMake(this.extents, stage, () => labels.extent(stage));
    if (slice - low >= sliceCount || high - slice >= sliceCount) return 0;
    // Pins that are merely exchanged still show where the cell belongs.
    const exchanged = unmet.filter((expectation) =>
      strayPins.some((pin) => meets(labels, pin, slice, expectation)),
    ).length;
    const met = template.length - unmet.length + exchanged / 2 + loads;
    const wrongControls = unmet.filter(({ kind }) => kind === 'control').length;
    const score = met - 0.6 * wrongControls - 0.1 * unmet.length;
    if (sameFamily) return score > 0.2 ? score + SAME_FAMILY : 0;
    return met >= 2 && unmet.length + strayPins.length <= 2 + loads ? score : 0;
  }
}

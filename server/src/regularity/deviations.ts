import { groupBy, indices, lastAtOrBelow, minBy } from '../base/collections';
import { isSignal, pinsOfCell, pinsOnNet, typeOf } from '../frontend/netlist';
import type { Deviation } from './deviation';
import { type Labels, NO_SOURCE, sourceStage } from './labels';
import { mispairedCells } from './pairing';
import { weighDeviations } from './standing';
import { departure, type Expectation, meets, oddCells, type Template } from './template';

/** With fewer slices than this there is no majority to be sure of. */
const LEAST_SLICES = 4;

/** Compares every cell with its stage's template, and blames each difference on the one cell that causes it. */
export function findDeviations(labels: Labels, templates: Map<number, Template>): Deviation[] {
  return labels.datapaths.flatMap((datapath, index) =>
    datapath.sliceCount < LEAST_SLICES ? [] : new Inspection(labels, templates, index).run(),
  );
}

class Inspection {
  private readonly first: number;
  private readonly last: number;

  constructor(
    private readonly labels: Labels,
    private readonly templates: Map<number, Template>,
    private readonly datapath: number,
  ) {
    const { firstSlice, sliceCount } = labels.datapaths[datapath];
    [this.first, this.last] = [firstSlice, firstSlice + sliceCount - 1];
  }

  run(): Deviation[] {
    const { labels } = this;
    const all = labels.datapaths[this.datapath].stages.flatMap((stage) => this.inspect(stage));
    // A missing or extra cell shows at each cell that reads it, but is one fault.
    const cause = (one: Deviation): unknown =>
      one.kind === 'extra-cell'
        ? one.cell
        : one.kind === 'missing-cell'
          ? `${one.stages[1]} ${one.slice + (one.offset ?? 0)}`
          : one;
    const distinct = [...groupBy(all, cause).values()].map((same) => minBy(same, ({ cell }) => cell)!);
    weighDeviations(labels, this.templates, this.datapath, distinct);
    return distinct;
  }

  private inspect(stage: number): Deviation[] {
    const { labels, datapath } = this;
    const { graph } = labels;
    const { cells, family } = labels.stages[stage];
    const template = this.templates.get(stage)!;
    const odd = oddCells(labels, stage, template);
    const mispaired = mispairedCells(labels, stage, template, odd);
    if (odd.size + mispaired.length === 0) return [];
    const isModel = ([slice]: [number, number]): boolean =>
      !odd.has(slice) && !mispaired.some((one) => one.slice === slice);
    const nearestTo = this.nearestAmong([...cells].filter(isModel));
    const pairings = mispaired.map((one): Deviation => ({
      ...one,
      kind: 'pairing',
      standing: this.isEnd(one.slice) ? 'end' : 'fault',
      datapath,
      peer: nearestTo(one.slice)![1],
      stages: [stage],
    }));
    const departures = [...odd].flatMap(([slice, cell]): Deviation[] => {
      const nearest = nearestTo(slice);
      if (!nearest) return [];
      const [peerSlice, peer] = nearest;
      const standing = this.isEnd(slice) ? 'end' : 'fault';
      const common = { standing, datapath, slice, cell, peer, stages: [stage] } satisfies Partial<Deviation>;
      if (graph.families[cell] !== family) return [{ ...common, kind: 'cell-type' }];
      const { unmet, strayPins } = departure(labels, cell, stage, slice, template);
      // Nothing tells which pins of an unknown cell may trade places.
      const isExchanged = (expectation: Expectation): boolean =>
        strayPins.some((pin) => meets(labels, pin, slice, expectation));
      if (typeOf(graph.netlist, cell).inferred && unmet.every(isExchanged)) return [];
      return unmet.flatMap((expectation) => {
        const pin = this.pinFor(cell, expectation, strayPins);
        const peerPin = pinsOfCell(graph.netlist, peer).find(
          (one) => graph.roles[one] === expectation.role && meets(labels, one, peerSlice, expectation),
        );
        return pin === undefined || peerPin === undefined
          ? []
          : (this.explain({ ...common, kind: 'connection', pin, peerPin }, expectation) ?? []);
      });
    });
    return [...departures, ...pairings];
  }

  /** Finds the nearest of these slices and their cells. An end slice is a poor model, and counts as further off. */
  private nearestAmong(members: [number, number][]): (slice: number) => [number, number] | undefined {
    const order = indices(members.length).sort((a, b) => members[a][0] - members[b][0]);
    const slices = order.map((k) => members[k][0]);
    return (slice) => {
      const at = lastAtOrBelow(slices, slice);
      const near = order
        .slice(Math.max(0, at - 1), at + 3)
        .sort((a, b) => a - b)
        .map((k) => members[k]);
      return minBy(near, ([other]) => Math.abs(other - slice) + (this.isEnd(other) ? 2 : 0));
    };
  }

  private pinFor(cell: number, { kind, role, source }: Expectation, strayPins: number[]): number | undefined {
    const { graph, netSources } = this.labels;
    const pins = (kind === 'output' ? pinsOfCell(graph.netlist, cell) : strayPins).filter(
      (pin) => graph.roles[pin] === role,
    );
    const pin = pins.find((one) => netSources[graph.netlist.pinNets[one]] === source) ?? pins.at(0);
    if (pin !== undefined && kind !== 'output') strayPins.splice(strayPins.indexOf(pin), 1);
    return pin;
  }

  private explain(
    found: Deviation & { pin: number; peerPin: number },
    expectation: Expectation,
  ): Deviation | undefined {
    const { labels } = this;
    const { graph } = labels;
    const { netlist } = graph;
    const { kind, source, offset } = expectation;
    const net = netlist.pinNets[found.pin];
    const index = found.slice + offset;
    const from = kind === 'data' ? sourceStage(source) : -1;
    const wantedNet = kind === 'control' ? netlist.pinNets[found.peerPin] : this.netOf(source, index);
    const deviation = { ...found, wantedNet, offset, stages: from < 0 ? found.stages : [...found.stages, from] };

    if (from >= 0) {
      const { firstSlice, sliceCount } = labels.datapaths[labels.stages[from].datapath];
      // A chain has to start somewhere, and a shift brings in something else at its end.
      if (index < firstSlice || index >= firstSlice + sliceCount) return undefined;
      if (index === firstSlice || index === firstSlice + sliceCount - 1)
        deviation.standing = wantedNet === undefined ? 'end' : deviation.standing;
    } else if (wantedNet === undefined) return undefined;

    const extra = kind === 'output' ? this.extraAfter(net, wantedNet) : this.extraBefore(net, found.slice, expectation);
    if (extra !== undefined) return { ...deviation, kind: 'extra-cell', cell: extra, pin: undefined };
    if (kind === 'control') return { ...deviation, kind: 'control' };
    if (from >= 0 && wantedNet === undefined) {
      const like = netlist.pinCells[graph.drivers[netlist.pinNets[found.peerPin]]];
      return { ...deviation, kind: 'missing-cell', peer: like };
    }
    if (from >= 0 && offset !== 0) return { ...deviation, kind: 'chain' };
    return source < 0 || (net >= 0 && labels.netSources[net] === source)
      ? { ...deviation, kind: 'bus-bit' }
      : deviation;
  }

  /** The net of a source in one slice, or of a bus at one bit. */
  private netOf(source: number, index: number): number | undefined {
    const { labels } = this;
    const { netlist } = labels.graph;
    if (source < 0) {
      const bus = netlist.buses.at(-1 - source);
      return bus && index >= bus.first ? bus.nets.at(index - bus.first) : undefined;
    }
    const cell = labels.stages[sourceStage(source)].cells.get(index);
    if (cell === undefined) return undefined;
    const outputs = pinsOfCell(netlist, cell)
      .filter((pin) => labels.graph.drives[pin])
      .map((pin) => netlist.pinNets[pin]);
    return outputs.find((net) => net >= 0 && labels.netSources[net] === source) ?? outputs.find(isSignal);
  }

  /** A cell of no stage that stands between the expected signal and this net, and serves this slice alone. */
  private extraBefore(net: number, slice: number, expectation: Expectation): number | undefined {
    const { labels } = this;
    const { netlist, drivers } = labels.graph;
    if (!isSignal(net) || drivers[net] < 0 || labels.netSources[net] !== NO_SOURCE) return undefined;
    const cell = netlist.pinCells[drivers[net]];
    const readers = [...pinsOnNet(netlist, net)]
      .map((pin) => netlist.pinCells[pin])
      .filter((other) => labels.cellStages[other] >= 0);
    if (new Set(readers.map((reader) => labels.cellSlices[reader])).size > 2) return undefined;
    return pinsOfCell(netlist, cell).some((pin) => meets(labels, pin, slice, expectation)) ? cell : undefined;
  }

  /** A cell of no stage between an output and the bus bit that it should drive. */
  private extraAfter(net: number, wantedNet: number | undefined): number | undefined {
    const { netlist, drivers } = this.labels.graph;
    if (wantedNet === undefined || drivers[wantedNet] < 0) return undefined;
    const cell = netlist.pinCells[drivers[wantedNet]];
    return this.labels.cellStages[cell] < 0 && pinsOfCell(netlist, cell).some((pin) => netlist.pinNets[pin] === net)
      ? cell
      : undefined;
  }

  private isEnd(slice: number): boolean {
    return slice === this.first || slice === this.last;
  }
}

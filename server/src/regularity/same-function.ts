/** Synthesis often writes one slice another way. A difference that provably changes nothing is no fault. */
import { getOrMake, groupBy } from '../base/collections';
import { isSignal, pinsOfCell, pinsOnNet, typeOf } from '../frontend/netlist';
import type { Deviation } from './deviation';
import { type Labels, NO_SOURCE } from './labels';
import { type Reach, signalsOf, SliceFunctions } from './slice-functions';
import { oddCells, type Template } from './template';

/** The cheapest first. Carries are best cut off at the next slice, and shifts followed into it. */
const REACHES: Reach[] = [0, 1, Infinity].flatMap((slices) => [false, true].map((controls) => ({ slices, controls })));
/** A slice that takes its neighbour's bit by mistake can look just like that neighbour, but not like two. */
const WITNESSES = 2;
const MOST_PEERS = 4;
/** How many cells after a difference are looked at for where it ends. */
const MOST_FOLLOWED = 60;
/** For a whole design, so that a warning is never long in coming. */
const MOST_WORK = 60_000;

/**
 * Changes the standing of each fault whose slice computes what the others do. One wrong or extra cell or pin in a
 * whole datapath is left: that is a slip rather than a rewriting, even where it does no harm.
 */
export function excuseSameFunctions(labels: Labels, templates: Map<number, Template>, deviations: Deviation[]): void {
  const inMiddle = deviations.filter(({ standing }) => standing !== 'end');
  let ports: Set<number> | undefined;
  let work = 0;
  for (const [datapath, own] of groupBy(inMiddle, (one) => one.datapath)) {
    const faults = own.filter(({ standing }) => standing === 'fault');
    if (faults.length === 0 || (own.length === 1 && own[0].kind !== 'missing-cell')) continue;
    ports ??= new Set(labels.graph.netlist.ports.map(({ net }) => net));
    const signals = signalsOf(
      datapath,
      labels.datapaths[datapath].stages.map((stage) => templates.get(stage)!),
    );
    const open = new Map(faults.map((fault) => [fault, peersOf(labels, fault, templates.get(fault.stages[0])!)]));
    for (const reach of REACHES) {
      for (const [fault, peers] of open) {
        if (work > MOST_WORK) return;
        const functions = new SliceFunctions(labels, signals, reach);
        const alike = peers.filter((peer) => new Comparison(labels, ports!, functions, fault, peer).isSame());
        work += functions.work;
        if (alike.length < WITNESSES) continue;
        fault.standing = 'same';
        open.delete(fault);
      }
    }
  }
}

/** The nearest slices that conform in the fault's stage. */
function peersOf(labels: Labels, { stages: [stage], slice }: Deviation, template: Template): number[] {
  const odd = oddCells(labels, stage, template);
  return [...labels.stages[stage].cells.keys()]
    .filter((other) => !odd.has(other))
    .sort((a, b) => Math.abs(a - slice) - Math.abs(b - slice) || a - b)
    .slice(0, MOST_PEERS);
}

/** Follows a difference forward until every way from it has met a net that is as in the peer slice. */
class Comparison {
  private readonly verdicts = new Map<number, boolean>();
  private readonly shift: number;

  constructor(
    private readonly labels: Labels,
    private readonly portNets: Set<number>,
    private readonly functions: SliceFunctions,
    private readonly fault: Deviation,
    peer: number,
  ) {
    this.shift = peer - fault.slice;
  }

  isSame(): boolean {
    const { graph, stages } = this.labels;
    const { peerPin, wantedNet, slice } = this.fault;
    const cell = stages[this.fault.stages[0]].cells.get(slice)!;
    if (peerPin === undefined || !graph.drives[peerPin]) return this.endsBy(cell);
    // The cell is as the others are, but something else drives the port that it should.
    return this.isGate(cell) && wantedNet !== undefined && this.isPortSame(wantedNet);
  }

  private endsBy(cell: number): boolean {
    return getOrMake(this.verdicts, cell, () => {
      // This stands while the cell is being judged, and so ends a loop.
      this.verdicts.set(cell, false);
      return (
        this.verdicts.size <= MOST_FOLLOWED &&
        !this.hidesDifference(cell) &&
        (this.isLikePeer(cell) || this.endsAfter(cell))
      );
    });
  }

  private hidesDifference(cell: number): boolean {
    return this.isGate(cell) && this.netsOf(cell, true).some((net) => this.functions.hides(net, this.fault.slice));
  }

  /** A gate is judged by what it gives, and a register or an unknown cell by what it takes. */
  private isLikePeer(cell: number): boolean {
    const { graph, stages, cellStages, cellSlices } = this.labels;
    const { netlist } = graph;
    const stage = cellStages[cell] < 0 ? undefined : stages[cellStages[cell]];
    const like = stage?.datapath === this.fault.datapath ? stage.cells.get(cellSlices[cell] + this.shift) : undefined;
    if (like === undefined) return false;
    const isGate = this.isGate(cell);
    if (!isGate && netlist.cellTypes[cell] !== netlist.cellTypes[like]) return false;
    const [own, theirs] = [cell, like].map((one) => this.netsOf(one, isGate));
    return own.length === theirs.length && own.every((net, k) => this.areSame(net, theirs[k]));
  }

  private endsAfter(cell: number): boolean {
    const { graph } = this.labels;
    const { netlist } = graph;
    const outputs = this.netsOf(cell, true).filter(isSignal);
    const ports = outputs.filter((net) => this.portNets.has(net));
    const readers = outputs.flatMap((net) => [...pinsOnNet(netlist, net)].filter((pin) => !graph.drives[pin]));
    return (
      this.isGate(cell) &&
      ports.length + readers.length > 0 &&
      ports.every((net) => this.isPortSame(net)) &&
      readers.every((pin) => this.endsBy(netlist.pinCells[pin]))
    );
  }

  private isPortSame(net: number): boolean {
    const { netSinks, sinkIndexes, graph } = this.labels;
    const bus = netSinks[net] === NO_SOURCE ? undefined : graph.netlist.buses[-1 - netSinks[net]];
    const like = bus?.nets[sinkIndexes[net] + this.shift - bus.first];
    return like !== undefined && this.areSame(net, like);
  }

  private areSame(net: number, like: number): boolean {
    const { slice } = this.fault;
    return this.functions.of(net, slice) === this.functions.of(like, slice + this.shift);
  }

  private isGate(cell: number): boolean {
    return typeOf(this.labels.graph.netlist, cell).logic !== undefined;
  }

  private netsOf(cell: number, outward: boolean): number[] {
    const { netlist, drives } = this.labels.graph;
    return pinsOfCell(netlist, cell)
      .filter((pin) => Boolean(drives[pin]) === outward)
      .map((pin) => netlist.pinNets[pin]);
  }
}

import { getOrMake } from '../base/collections';
import { HIGH, isSignal, LOW, pinOf, pinsOfCell, typeOf } from '../frontend/netlist';
import { DecisionDiagram, FALSE, TRUE, UNKNOWN } from './decision-diagram';
import { type Labels, sourceStage } from './labels';
import type { Template } from './template';

const MOST_STEPS = 4000;
/** These bound the stack, and end a loop of gates. */
const DEEPEST = 100;
const MOST_NETS = 2000;

/** How far back the logic before a net is followed. Registers and ports always end it. */
export interface Reach {
  /** Into the slices that are at most this far away. */
  slices: number;
  /** Through the gates that make the controls. */
  controls: boolean;
}

/** What the templates of a datapath say of its signals. */
export interface Signals {
  datapath: number;
  /** The nets that all slices share. */
  controls: Set<number>;
  /** The sources from which each slice takes a bit of its own. */
  data: Set<number>;
}

export function signalsOf(datapath: number, templates: Template[]): Signals {
  const sources = (wanted: string): number[] =>
    templates.flat().flatMap(({ kind, source }) => (kind === wanted ? source : []));
  return { datapath, controls: new Set(sources('control').map((root) => root >> 1)), data: new Set(sources('data')) };
}

/** What nets compute, in terms that are the same from every slice: a bit of a word is known by its distance. */
export class SliceFunctions {
  private readonly diagram = new DecisionDiagram(MOST_STEPS);
  private readonly found = new Map<string, number>();

  constructor(
    private readonly labels: Labels,
    private readonly signals: Signals,
    private readonly reach: Reach,
  ) {}

  get work(): number {
    return this.diagram.steps + this.found.size;
  }

  /** A number that is equal only for equal functions. With no slice, the net is part of a control. */
  of(net: number, slice: number | undefined, depth = 0): number {
    if (!isSignal(net)) return net === LOW ? FALSE : net === HIGH ? TRUE : UNKNOWN;
    const isControl = this.signals.controls.has(net);
    if (isControl && !this.reach.controls) return this.diagram.variable(`${net}`);
    const from = isControl ? undefined : slice;
    return getOrMake(this.found, `${net} ${from}`, () =>
      depth > DEEPEST || this.found.size > MOST_NETS ? UNKNOWN : this.workOut(net, from, depth),
    );
  }

  /** Whether the net is taken as given, or as common to all slices, so that no fault before it can show in it. */
  hides(net: number, slice: number): boolean {
    return this.signals.controls.has(net) || Math.abs(this.distanceOf(net, slice) ?? 0) > this.reach.slices;
  }

  /** Nothing, for a net that is no bit of a word. */
  private distanceOf(net: number, slice: number | undefined): number | undefined {
    const { netSources, netIndexes, stages } = this.labels;
    const source = netSources[net];
    const isData = this.signals.data.has(source) || stages[sourceStage(source)]?.datapath === this.signals.datapath;
    return slice !== undefined && isData ? netIndexes[net] - slice : undefined;
  }

  private workOut(net: number, slice: number | undefined, depth: number): number {
    const { graph, netSources } = this.labels;
    const { netlist } = graph;
    const distance = this.distanceOf(net, slice);
    const driver = graph.drivers[net];
    const logic = driver < 0 ? undefined : typeOf(netlist, netlist.pinCells[driver]).logic;
    if (distance !== undefined && (!logic || Math.abs(distance) > this.reach.slices))
      return this.diagram.variable(`${netSources[net]} ${distance}`);
    // A multiplexer's diagram is small only if its address comes before its data.
    if (!logic) return this.diagram.variable(`${net}`, this.reach.controls);
    const pins = pinsOfCell(netlist, netlist.pinCells[driver]);
    const netAt = (name: string): number => netlist.pinNets[pins.find((pin) => pinOf(netlist, pin).name === name)!];
    const inputs = logic.inputs.map((name) => this.of(netAt(name), slice, depth + 1));
    return this.diagram.apply(logic.tables.get(pinOf(netlist, driver).name)!, inputs);
  }
}

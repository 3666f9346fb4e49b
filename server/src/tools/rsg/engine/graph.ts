// Connectivity graphs and their expansion into layout: Bamji, chapter 3. The thesis takes an edge that closes a cycle to
// be redundant; here it is checked.
import { getOrMake, IntList, tally } from '../../../base/collections';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { compose, IDENTITY, type Isometry, type Orientation } from '../../../base/isometry';
import type { SourceRange } from '../../../base/source';
import { plural } from '../../../base/wording';
import type { MaskCall } from '../../../formats/masks/masks';
import type { Call } from '../syntax/syntax';
import { disagreement } from './cycles';
import { type Interface, type InterfaceTable, samePlace } from './interfaces';
import { type Kind, Kinds } from './kinds';
import { type Cell, type Environment, Fault, Instance } from './values';

const NONE = -1;

/** As a class, it holds its coordinates in itself. A plain object boxes them, and is half as large again. */
class PlacedCall implements MaskCall {
  constructor(
    readonly cell: string,
    readonly orientation: Orientation,
    readonly x: number,
    readonly y: number,
    readonly source: SourceRange,
  ) {}
}

/** Edge `e` is two arcs: `2e` runs along it, from its first node, and `2e + 1` against it. */
export class Graph {
  /** The interfaces that each statement has come to use. */
  readonly used = new Map<Call, Set<Interface>>();
  private readonly kinds = new Kinds();

  private readonly nodeKinds = new IntList();
  private readonly firstArcs = new IntList();
  /** Each node's place in the latest cell to take it in. */
  private readonly places = new IntList();
  private readonly excused = new Set<number>();

  private readonly edgeKinds = new IntList();
  private readonly heads = new IntList();
  private readonly nextArcs = new IntList();
  /** For the chain of calls, the edges that an error may come to blame, and where each was made. */
  private readonly suspects: number[] = [];
  private readonly suspectEnvironments: Environment[] = [];
  /** The edges between nodes that were placed already, until a cell takes them in. */
  private readonly late = new Set<number>();

  constructor(private readonly table: InterfaceTable) {}

  get size(): number {
    return this.nodeKinds.length;
  }

  add(cell: Cell, maker: Call): Instance {
    this.nodeKinds.push(this.kinds.numberOf(maker, cell, cell, 0));
    this.firstArcs.push(NONE);
    this.places.push(NONE);
    return new Instance(this.size - 1, cell);
  }

  /** The interface need not exist until the graph is expanded. */
  connect(from: Instance, to: Instance, index: number, call: Call, environment: Environment): void {
    const edge = this.edgeKinds.length;
    this.edgeKinds.push(this.kinds.numberOf(call, from.cell, to.cell, index));
    this.addArc(from.node, to.node);
    this.addArc(to.node, from.node);
    const nextArcs = this.nextArcs.data;
    const mayCloseCycle = from === to || (nextArcs[2 * edge] !== NONE && nextArcs[2 * edge + 1] !== NONE);
    if (mayCloseCycle || !this.entryOf(this.kindOf(edge))) {
      this.suspects.push(edge);
      this.suspectEnvironments.push(environment);
    }
    if (this.places.data[from.node] !== NONE && this.places.data[to.node] !== NONE) this.late.add(edge);
  }

  /** Places all that is connected to `root`, which stands upright at the origin. Returns each node's call. */
  expand(root: number): { nodes: Int32Array; calls: MaskCall[] } {
    const [places, heads, nextArcs] = [this.places.data, this.heads.data, this.nextArcs.data];
    const [nodes, arrivals] = [new IntList(), new IntList()];
    const calls: MaskCall[] = [];
    const place = (node: number, { orientation, x, y }: Isometry, arc: number): void => {
      const { from, call } = this.kinds.all[this.nodeKinds.data[node]];
      places[node] = calls.length;
      calls.push(new PlacedCall(from.masks.name, orientation, x, y, call.range));
      nodes.push(node);
      arrivals.push(arc);
    };
    place(root, IDENTITY, NONE);
    for (let k = 0; k < calls.length; k++) {
      for (let arc = this.firstArcs.data[nodes.data[k]]; arc !== NONE; arc = nextArcs[arc]) {
        if ((arc ^ 1) === arrivals.data[k]) continue;
        const node = heads[arc];
        const wanted = compose(calls[k], this.along(arc));
        const isPlaced = places[node] !== NONE && places[node] < nodes.length && nodes.data[places[node]] === node;
        if (!isPlaced) place(node, wanted, arc);
        else if (!samePlace(calls[places[node]], wanted)) throw this.disagreement(this.cycle(arc, arrivals.data));
        if (this.late.size > 0) this.late.delete(arc >> 1);
      }
    }
    return { nodes: nodes.toArray(), calls };
  }

  /** The node has served a purpose, though no cell takes it in. */
  excuse(node: number): void {
    this.excused.add(node);
  }

  note(call: Call, entry: Interface): void {
    getOrMake(this.used, call, () => new Set<Interface>()).add(entry);
  }

  /** Warns of what the design made and no cell took in. */
  reportLeftovers(diagnostics: Diagnostics): void {
    const places = this.places.data.subarray(0, this.size);
    const left = new Map<Call, Map<string, number>>();
    for (let node = places.indexOf(NONE); node >= 0; node = places.indexOf(NONE, node + 1)) {
      const { call, from } = this.kinds.all[this.nodeKinds.data[node]];
      if (!this.excused.has(node))
        tally(
          getOrMake(left, call, () => new Map()),
          from.name,
        );
    }
    for (const [{ range }, counts] of left)
      for (const [name, count] of counts)
        diagnostics.add(
          'rsg/unplaced',
          range,
          `No cell takes in ${plural(count, 'instance')} of ${name} made here. Connect ${count === 1 ? 'it' : 'them'} to the root of a mk_cell, before that runs.`,
        );
    for (const { range } of new Set([...this.late].map((edge) => this.kindOf(edge).call)))
      diagnostics.add(
        'rsg/unplaced',
        range,
        'This joins instances that mk_cell has placed already, so it has no effect.',
      );
  }

  private addArc(tail: number, head: number): void {
    this.nextArcs.push(this.firstArcs.data[tail]);
    this.firstArcs.data[tail] = this.heads.length;
    this.heads.push(head);
  }

  private kindOf(edge: number): Kind {
    return this.kinds.all[this.edgeKinds.data[edge]];
  }

  private environmentOf(edge: number): Environment {
    return this.suspectEnvironments[this.suspects.indexOf(edge)];
  }

  private entryOf(kind: Kind): Interface | undefined {
    if (kind.entry) return kind.entry;
    kind.entry = this.table.get(kind.from, kind.to, kind.index);
    if (kind.entry) this.note(kind.call, kind.entry);
    return kind.entry;
  }

  /** Where an arc's head is when its tail stands upright at the origin. */
  private along(arc: number): Isometry {
    const kind = this.kindOf(arc >> 1);
    const entry = this.entryOf(kind);
    if (entry) return arc & 1 ? entry.backward : entry.forward;
    const message = this.table.absenceText(kind.from, kind.to, kind.index);
    throw new Fault('rsg/no-interface', kind.call.range, message, this.environmentOf(arc >> 1));
  }

  /** The arcs, in order, of the cycle that `closing` makes with the arcs by which the nodes were reached. */
  private cycle(closing: number, arrivals: Int32Array): number[] {
    const [places, heads] = [this.places.data, this.heads.data];
    const [down, up]: number[][] = [[], []];
    for (let [tail, head] = [heads[closing ^ 1], heads[closing]]; tail !== head;) {
      if (places[tail] > places[head]) {
        down.push(arrivals[places[tail]]);
        tail = heads[down.at(-1)! ^ 1];
      } else {
        up.push(arrivals[places[head]] ^ 1);
        head = heads[up.at(-1)!];
      }
    }
    return [...down.reverse(), closing, ...up];
  }

  /** Blames the edge that was made last, whichever one the traversal stumbled on. */
  private disagreement(cycle: number[]): Fault {
    const last = cycle.reduce((a, b) => Math.max(a, b));
    const at = cycle.indexOf(last);
    const rest = [...cycle.slice(at + 1), ...cycle.slice(0, at)];
    const detour = last & 1 ? rest : rest.map((arc) => arc ^ 1).reverse();
    const steps = detour.map((arc) => ({ call: this.kindOf(arc >> 1).call, placement: this.along(arc) }));
    const { call, entry } = this.kindOf(last >> 1);
    return disagreement(call, entry!, steps, this.table, this.environmentOf(last >> 1));
  }
}

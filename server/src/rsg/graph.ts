// Connectivity graphs and their expansion into layout: Bamji, chapter 3. The thesis takes an edge that closes a cycle to
// be redundant; here it is checked.
import type { Call } from '../formats/rsg/syntax';
import { getOrMake, IntList, tally } from '../model/collections';
import type { Diagnostics } from '../model/diagnostic';
import { compose, IDENTITY, type Isometry } from '../model/isometry';
import type { MaskCall } from '../model/masks';
import { listed, plural } from '../model/wording';
import { type Interface, type InterfaceTable, samePlace } from './interfaces';
import { type Cell, type Environment, Fault, Instance } from './values';

const NONE = -1;

/** Edge `e` is two arcs: `2e` runs along it, from its first node, and `2e + 1` against it. */
export class Graph {
  /** The interfaces that each statement has come to use. */
  readonly used = new Map<Call, Set<Interface>>();

  private readonly cells: Cell[] = [];
  private readonly makers: Call[] = [];
  private readonly firstArcs = new IntList();
  /** Each node's place in the latest cell to take it in. */
  private readonly places = new IntList();
  private readonly excused = new Set<number>();

  private readonly heads = new IntList();
  private readonly nextArcs = new IntList();
  private readonly indexes: number[] = [];
  private readonly connects: Call[] = [];
  private readonly environments: Environment[] = [];
  private readonly followed = new IntList();

  constructor(private readonly table: InterfaceTable) {}

  get size(): number {
    return this.cells.length;
  }

  add(cell: Cell, maker: Call): Instance {
    this.makers.push(maker);
    this.firstArcs.push(NONE);
    this.places.push(NONE);
    return new Instance(this.cells.push(cell) - 1, cell);
  }

  /** The interface need not exist until the graph is expanded. */
  connect(from: number, to: number, index: number, call: Call, environment: Environment): void {
    this.addArc(from, to);
    this.addArc(to, from);
    this.indexes.push(index);
    this.connects.push(call);
    this.environments.push(environment);
    this.followed.push(0);
  }

  /** Places all that is connected to `root`, which stands upright at the origin. Returns each node's call. */
  expand(root: number): { nodes: Int32Array; calls: MaskCall[] } {
    const [places, heads, nextArcs] = [this.places.data, this.heads.data, this.nextArcs.data];
    const [nodes, arrivals] = [new IntList(), new IntList()];
    const calls: MaskCall[] = [];
    const place = (node: number, { orientation, x, y }: Isometry, arc: number): void => {
      places[node] = calls.length;
      calls.push({ cell: this.cells[node].masks.name, orientation, x, y, source: this.makers[node].range });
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
    const isLeft = (node: number): boolean => this.places.data[node] === NONE;
    const left = new Map<Call, Map<string, number>>();
    this.makers.forEach((maker, node) => {
      if (isLeft(node) && !this.excused.has(node))
        tally(
          getOrMake(left, maker, () => new Map()),
          this.cells[node].name,
        );
    });
    for (const [{ range }, counts] of left)
      for (const [name, count] of counts)
        diagnostics.add(
          'rsg/unplaced',
          range,
          `No cell takes in ${plural(count, 'instance')} of ${name} made here. Connect ${count === 1 ? 'it' : 'them'} to the root of a mk_cell, before that runs.`,
        );
    const late = this.connects.filter(
      (_, edge) =>
        !this.followed.data[edge] && !isLeft(this.heads.data[2 * edge]) && !isLeft(this.heads.data[2 * edge + 1]),
    );
    for (const { range } of new Set(late))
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

  /** Where an arc's head is when its tail stands upright at the origin. */
  private along(arc: number): Isometry {
    const edge = arc >> 1;
    const from = this.cells[this.heads.data[2 * edge + 1]];
    const to = this.cells[this.heads.data[2 * edge]];
    const entry = this.table.get(from, to, this.indexes[edge]);
    if (!entry) {
      const message = this.table.absenceText(from, to, this.indexes[edge]);
      throw new Fault('rsg/no-interface', this.connects[edge].range, message, this.environments[edge]);
    }
    this.followed.data[edge] = 1;
    this.note(this.connects[edge], entry);
    return arc & 1 ? entry.backward : entry.forward;
  }

  /** The arcs, in order, of the cycle that `closing` makes with the arcs by which the nodes were reached. */
  private cycle(closing: number, arrivals: Int32Array): number[] {
    const [places, heads] = [this.places.data, this.heads.data];
    const [down, up]: number[][] = [[], []];
    for (let [tail, head] = [heads[closing ^ 1], heads[closing]]; tail !== head;) {
      if (places[tail] > places[head]) tail = heads[down[down.push(arrivals[places[tail]]) - 1] ^ 1];
      else head = heads[up[up.push(arrivals[places[head]] ^ 1) - 1]];
    }
    return [...down.reverse(), closing, ...up];
  }

  /** Blames the edge that was made last, whichever one the traversal stumbled on. */
  private disagreement(cycle: number[]): Fault {
    const last = cycle.reduce((a, b) => Math.max(a, b));
    const at = cycle.indexOf(last);
    const rest = [...cycle.slice(at + 1), ...cycle.slice(0, at)];
    // The other way round, from the last edge's first node to its second.
    const detour = last & 1 ? rest : rest.map((arc) => arc ^ 1).reverse();
    const [edge, along] = [last >> 1, last & ~1];
    const call = this.connects[edge];
    const direct = this.table.placeText(this.along(along));
    const around = this.table.placeText(detour.reduce((place, arc) => compose(place, this.along(arc)), IDENTITY));
    const [from, to] = [along + 1, along].map((arc) => this.cells[this.heads.data[arc]].name);
    const others = [...new Set(detour.map((arc) => this.connects[arc >> 1]).reverse())];
    const [rival, ...more] = others.map(({ word, range }) => `${word.name} on line ${range.line}`);
    const message = rival
      ? `This closes a cycle whose interfaces disagree. The ${call.word.name} on line ${call.range.line} puts ${to} at ${direct} from ${from}; the ${rival} puts it at ${around}${more.length > 0 ? `, by way of the ${listed(more)}` : ''}.`
      : `This connects an instance of ${to} to itself, at ${direct}.`;
    const related = others.map(({ range }, k) => ({
      range,
      message: k === 0 ? `This puts it at ${around}.` : 'This is in the cycle too.',
    }));
    return new Fault('rsg/cycle', call.range, message, this.environments[edge], related);
  }
}

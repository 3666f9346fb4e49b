import { mix } from '../../base/random';

/** Twice a node, plus 1 if it is inverted. */
export type Literal = number;
export const FALSE = 0;
export const TRUE = 1;

export const not = (literal: Literal): Literal => literal ^ 1;
export const inputLiteral = (index: number): Literal => 2 * (index + 1);

/** An and-inverter graph. Node 0 is the constant, the inputs follow, and each AND comes after what it reads. */
export class Aig {
  readonly left: Literal[];
  readonly right: Literal[];
  /** For each node, the operator of the source that it was made for. */
  readonly origins: number[];
  /** What new nodes are made for. */
  origin = -1;
  private table = new Int32Array(256);

  constructor(readonly inputCount: number) {
    [this.left, this.right, this.origins] = [FALSE, FALSE, -1].map((value) =>
      new Array<number>(inputCount + 1).fill(value),
    );
  }

  get size(): number {
    return this.left.length;
  }

  isAnd(node: number): boolean {
    return node > this.inputCount;
  }

  and(first: Literal, second: Literal): Literal {
    const a = Math.min(first, second);
    const b = Math.max(first, second);
    if (a === FALSE || a === not(b)) return FALSE;
    if (a === TRUE || a === b) return b;
    if (this.isAnd(b >> 1)) {
      const [left, right] = [this.left[b >> 1], this.right[b >> 1]];
      if (left === not(a) || right === not(a)) return b & 1 ? a : FALSE;
      if (!(b & 1) && (left === a || right === a)) return b;
    }
    const slot = this.slotOf(a, b);
    if (this.table[slot]) return 2 * this.table[slot];
    const node = (this.table[slot] = this.size);
    this.left.push(a);
    this.right.push(b);
    this.origins.push(this.origin);
    if (2 * (node - this.inputCount) > this.table.length) this.grow();
    return 2 * node;
  }

  or(a: Literal, b: Literal): Literal {
    return not(this.and(not(a), not(b)));
  }

  /** Its inner AND is the carry of a half adder, and is shared with one. */
  xor(a: Literal, b: Literal): Literal {
    return this.and(not(this.and(a, b)), this.or(a, b));
  }

  mux(select: Literal, high: Literal, low: Literal): Literal {
    if (high === low) return high;
    if (high === TRUE) return this.or(select, low);
    if (low === TRUE) return this.or(not(select), high);
    return this.or(this.and(select, high), this.and(not(select), low));
  }

  /** Lists that start or end alike share gates, so the ANDs of an address make a predecoded decoder. */
  all(literals: Literal[]): Literal {
    const rest = literals.filter((literal) => literal !== TRUE);
    if (rest.length <= 1) return rest[0] ?? TRUE;
    const split = rest.length <= 8 ? rest.length >> 1 : 2 ** (31 - Math.clz32(rest.length - 1));
    return this.and(this.all(rest.slice(0, split)), this.all(rest.slice(split)));
  }

  any(literals: Literal[]): Literal {
    return not(this.all(literals.map(not)));
  }

  parity(literals: Literal[]): Literal {
    if (literals.length <= 1) return literals[0] ?? FALSE;
    const split = literals.length >> 1;
    return this.xor(this.parity(literals.slice(0, split)), this.parity(literals.slice(split)));
  }

  /** How often the roots, and the nodes that they need, read each node. */
  fanouts(roots: Literal[]): Int32Array {
    const counts = new Int32Array(this.size);
    for (const root of roots) counts[root >> 1]++;
    for (let node = this.size - 1; this.isAnd(node); node--) {
      if (counts[node] === 0) continue;
      counts[this.left[node] >> 1]++;
      counts[this.right[node] >> 1]++;
    }
    return counts;
  }

  private slotOf(a: Literal, b: Literal): number {
    const { table, left, right } = this;
    const mask = table.length - 1;
    let slot = mix(a, b) & mask;
    while (table[slot] && (left[table[slot]] !== a || right[table[slot]] !== b)) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    this.table = new Int32Array(4 * this.table.length);
    for (let node = this.inputCount + 1; node < this.size; node++)
      this.table[this.slotOf(this.left[node], this.right[node])] = node;
  }
}

/** What stands for each node of one graph in another. */
export class Image {
  private readonly literals: Int32Array;

  /** The inputs stand for themselves, unless others are given. */
  constructor(
    readonly from: Aig,
    readonly to: Aig,
    input: (index: number) => Literal = inputLiteral,
  ) {
    this.literals = new Int32Array(from.size).fill(-1);
    this.literals[0] = FALSE;
    for (let index = 0; index < from.inputCount; index++) this.literals[index + 1] = input(index);
  }

  /** Negative, if the node was left behind. */
  of(literal: Literal): Literal {
    return this.literals[literal >> 1] ^ (literal & 1);
  }

  set(node: number, literal: Literal): void {
    this.literals[node] = literal;
  }

  /** Builds one node anew from the images of what it reads. */
  copy(node: number): Literal {
    const { from, to } = this;
    to.origin = from.origins[node];
    return (this.literals[node] = to.and(this.of(from.left[node]), this.of(from.right[node])));
  }

  /** Copies all that the roots need, and returns their images. */
  copyCones(roots: Literal[]): Literal[] {
    const { from } = this;
    const fanouts = from.fanouts(roots);
    for (let node = from.inputCount + 1; node < from.size; node++) if (fanouts[node] > 0) this.copy(node);
    return roots.map((root) => this.of(root));
  }
}

/** A graph with the literals that are wanted of it. */
export interface Logic {
  aig: Aig;
  outputs: Literal[];
}

import { mix } from '../../base/random';
import type { Aig, Literal } from './aig';

/** A graph's values under fixed random inputs, 32 cases a word. It keeps up as the graph grows. */
export class Simulation {
  private values = new Int32Array(0);
  private done = 0;

  constructor(
    private readonly aig: Aig,
    readonly words = 8,
    private readonly seed = 1,
  ) {}

  word(literal: Literal, word: number): number {
    if (literal >> 1 >= this.done) this.catchUp();
    return this.values[(literal >> 1) * this.words + word] ^ -(literal & 1);
  }

  /** Whether all the literals were true at once in some case. */
  hasSeen(literals: Literal[]): boolean {
    for (let word = 0; word < this.words; word++) {
      let cases = -1;
      for (const literal of literals) cases &= this.word(literal, word);
      if (cases !== 0) return true;
    }
    return false;
  }

  /** The same for equal literals, and with its lowest bit flipped for their inverse. */
  signature(literal: Literal): number {
    const phase = this.word(literal, 0) & 1;
    let hash = 0;
    for (let word = 0; word < this.words; word++) hash = mix(hash, this.word(literal ^ phase, word));
    return (hash & ~1) | phase;
  }

  private catchUp(): void {
    const { aig, words } = this;
    if (this.values.length < aig.size * words) {
      const larger = new Int32Array(Math.max(aig.size * words, 2 * this.values.length));
      larger.set(this.values);
      this.values = larger;
    }
    const { values } = this;
    for (let node = Math.max(1, this.done); node < aig.size; node++) {
      const [left, right] = [aig.left[node], aig.right[node]];
      for (let word = 0; word < words; word++)
        values[node * words + word] = aig.isAnd(node)
          ? (values[(left >> 1) * words + word] ^ -(left & 1)) & (values[(right >> 1) * words + word] ^ -(right & 1))
          : this.stimulus(node, word);
    }
    this.done = aig.size;
  }

  /** Every fourth word is mostly ones and every fourth mostly zeros, which long carries and wide ANDs need. */
  private stimulus(node: number, word: number): number {
    const draw = (k: number): number => mix(mix(mix(this.seed, node), word), k);
    if (word % 2 === 0) return draw(0);
    const rare = draw(0) & draw(1) & draw(2) & (word & 4 ? draw(3) & draw(4) : -1);
    return word & 2 ? rare : ~rare;
  }
}

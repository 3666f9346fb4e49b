/** A seeded xorshift generator: integer arithmetic alone, so every machine draws the same numbers. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = mix(0x2545f491, seed) || 1;
  }

  /** In [0, 1). */
  next(): number {
    let state = this.state;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.state = state;
    return (state >>> 0) / 4294967296;
  }

  /** An integer in [0, limit). */
  below(limit: number): number {
    return (this.next() * limit) | 0;
  }

  /** The Metropolis rule: always takes a gain, and a loss with a chance that falls with the temperature. */
  accepts(loss: number, temperature: number): boolean {
    return loss <= 0 || (loss < 12 * temperature && this.next() < Math.exp(-loss / temperature));
  }
}

/** Folds a value into a 32-bit hash. */
export function mix(hash: number, value: number): number {
  let mixed = Math.imul(hash ^ Math.imul(value + 0x3c6ef372, 0x9e3779b1), 0x85ebca6b);
  mixed ^= mixed >>> 15;
  mixed = Math.imul(mixed, 0xc2b2ae35);
  return mixed ^ (mixed >>> 13);
}

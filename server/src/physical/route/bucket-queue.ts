/** How many buckets there are to a unit of cost. */
const FINENESS = 8;
const MOST_BUCKETS = 1 << 18;

/** A priority queue of integers, exact to an eighth. Among equals the newest comes first, so a search runs straight on. */
export class BucketQueue {
  size = 0;
  private readonly heads = new Int32Array(MOST_BUCKETS);
  /** Two numbers an entry: its item, and the entry below it in its bucket. Entry 0 stands for none. */
  private entries = new Int32Array(4096);
  private filled = 2;
  private lowest = MOST_BUCKETS;
  private highest = 0;

  clear(): void {
    if (this.size > 0) this.heads.fill(0, this.lowest, this.highest + 1);
    this.size = this.highest = 0;
    this.filled = 2;
    this.lowest = MOST_BUCKETS;
  }

  push(item: number, key: number): void {
    const bucket = Math.max(0, Math.min(MOST_BUCKETS - 1, key * FINENESS)) | 0;
    if (this.filled === this.entries.length) this.grow();
    const { entries, filled } = this;
    entries[filled] = item;
    entries[filled + 1] = this.heads[bucket];
    this.heads[bucket] = filled;
    this.filled += 2;
    this.size++;
    if (bucket < this.lowest) this.lowest = bucket;
    if (bucket > this.highest) this.highest = bucket;
  }

  /** The key of the item that `pop` would give, rounded down. The queue must not be empty. */
  least(): number {
    const { heads } = this;
    let { lowest } = this;
    while (heads[lowest] === 0) lowest++;
    return (this.lowest = lowest) / FINENESS;
  }

  /** To be called after `least`. */
  pop(): number {
    const entry = this.heads[this.lowest];
    this.heads[this.lowest] = this.entries[entry + 1];
    this.size--;
    return this.entries[entry];
  }

  private grow(): void {
    const larger = new Int32Array(2 * this.entries.length);
    larger.set(this.entries);
    this.entries = larger;
  }
}

/** The index of the last element of a sorted list that is at most `value`, or 0. */
export function lastAtOrBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The index of the first item that passes a test, or the length. All items after it must pass too. */
export function firstWhere<T>(items: T[], passes: (item: T) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function indices(count: number): number[] {
  const all = new Array<number>(count);
  for (let i = 0; i < count; i++) all[i] = i;
  return all;
}

export function sum<T>(items: Iterable<T>, value: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += value(item);
  return total;
}

/** The first item with the least score. */
export function minBy<T>(items: Iterable<T>, score: (item: T) => number): T | undefined {
  let best: T | undefined;
  let least = Infinity;
  for (const item of items) {
    const value = score(item);
    if (best === undefined || value < least) {
      best = item;
      least = value;
    }
  }
  return best;
}

export function chunks<T>(items: T[], size: number): T[][] {
  return indices(Math.ceil(items.length / size)).map((i) => items.slice(i * size, (i + 1) * size));
}

export function permutations<T>(items: T[]): T[][] {
  if (items.length < 2) return [items];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

export function groupBy<K, V>(items: Iterable<V>, key: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) append(groups, key(item), item);
  return groups;
}

export function getOrMake<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

export function tally<K>(counts: Map<K, number>, key: K, by = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + by);
}

/** The most frequent value and its count; the earliest wins a tie. */
export function mode<T>(values: Iterable<T>): [T, number] | undefined {
  const counts = new Map<T, number>();
  for (const value of values) tally(counts, value);
  return minBy(counts, ([, count]) => -count);
}

/** A growable list of 32-bit integers. */
export class IntList {
  data = new Int32Array(64);
  length = 0;

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  /** Makes room for `count` more. */
  reserve(count: number): void {
    if (this.length + count <= this.data.length) return;
    const larger = new Int32Array(Math.max(2 * this.length, this.length + count));
    larger.set(this.data.subarray(0, this.length));
    this.data = larger;
  }

  toArray(): Int32Array {
    return this.data.slice(0, this.length);
  }
}

/** Union-find in which a set's least member is its root. */
export class DisjointSets {
  private readonly parents = new IntList();

  constructor(size = 0) {
    this.add(size);
  }

  get size(): number {
    return this.parents.length;
  }

  /** Adds single-member sets and returns the first. */
  add(count = 1): number {
    const first = this.parents.length;
    for (let i = 0; i < count; i++) this.parents.push(first + i);
    return first;
  }

  find(member: number): number {
    const parents = this.parents.data;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  /** Returns whether the two were apart. */
  union(a: number, b: number): boolean {
    const first = this.find(a);
    const second = this.find(b);
    if (first !== second) this.parents.data[Math.max(first, second)] = Math.min(first, second);
    return first !== second;
  }
}

/** Lists of integers in two arrays: list `k` is `items[start[k]]` up to `items[start[k + 1]]`. */
export interface Lists {
  start: Int32Array;
  items: Int32Array;
}

/** Lists the indexes of `keys` under each key; negative keys are left out. */
export function invert(keys: Int32Array, keyCount: number): Lists {
  const start = new Int32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) start[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) start[key + 1] += start[key];
  const next = start.slice();
  const items = new Int32Array(start[keyCount]);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[next[keys[i]]++] = i;
  return { start, items };
}

import { getOrMake, IntList } from '../../base/collections';
import type { Instance, PlainRun } from './syntax';

/** The numbers that open an instance's record in a `PlainRun`, and those of each connection after them. */
export const HEAD = { type: 0, start: 1, typeEnd: 2, end: 3, count: 4, size: 5 } as const;
export const PIN = { port: 0, net: 1, index: 2, start: 3, end: 4, size: 5 } as const;

const isWord = new Uint8Array(128).map((_, code) => Number(/[\w$]/.test(String.fromCharCode(code))));

/**
 * Reads the instances that make up nearly all of a tool's netlist, `CELL name (.pin(net), .pin(bus[3]));`, straight into
 * numbers. Each distinct name becomes a string once. Anything else, even a comment, is left to the ordinary reader.
 */
export class PlainReader {
  private readonly symbols: string[] = [];
  /** Open addressing: a hash, and its symbol plus one. */
  private table = new Int32Array(256);
  private readonly expanded = new Map<number, Instance>();
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly base: number,
    private readonly reread: (start: number) => Instance,
  ) {}

  newRun(): PlainRun {
    const { symbols, instanceAt } = this;
    return { kind: 'plain', start: 0, symbols, names: [], records: new IntList(), instanceAt };
  }

  private readonly instanceAt = (start: number): Instance => getOrMake(this.expanded, start, () => this.reread(start));

  /** Adds the instance at `start` to the run and returns where it ends, or -1 if it is not plain. */
  read(start: number, { names, records }: PlainRun): number {
    const { text, base } = this;
    const head = records.length;
    this.at = start - base;
    const type = this.symbol();
    const typeEnd = this.at;
    const from = this.skipBlanks();
    const name = this.skipName() ? text.slice(text.charCodeAt(from) === 92 ? from + 1 : from, this.at) : '';
    if (type < 0 || !name || !this.take(40)) return -1;
    records.push(type);
    records.push(start);
    records.push(typeEnd + base);
    records.push(0);
    records.push(0);
    let sound: boolean;
    do sound = this.connection(records) && ++records.data[head + HEAD.count] > 0;
    while (sound && this.take(44));
    sound &&= this.take(41);
    records.data[head + HEAD.end] = this.at + base;
    if (sound && this.take(59)) return names.push(name) && this.at + base;
    records.length = head;
    return -1;
  }

  private connection(records: IntList): boolean {
    const { text } = this;
    const port = this.take(46) ? this.symbol() : -1;
    if (port < 0 || !this.take(40)) return false;
    const start = this.skipBlanks();
    const net = this.symbol();
    let end = this.at;
    let index = -1;
    if (this.take(91)) {
      const first = this.at;
      for (index = 0; text.charCodeAt(this.at) >= 48 && text.charCodeAt(this.at) <= 57;)
        index = 10 * index + text.charCodeAt(this.at++) - 48;
      if (this.at === first || this.at > first + 8 || !this.take(93)) return false;
      end = this.at;
    }
    records.push(port);
    records.push(net);
    records.push(index);
    records.push(start + this.base);
    records.push(end + this.base);
    return net >= 0 && this.take(41);
  }

  private skipBlanks(): number {
    const { text } = this;
    while (this.at < text.length && text.charCodeAt(this.at) <= 32) this.at++;
    return this.at;
  }

  private take(code: number): boolean {
    return this.text.charCodeAt(this.skipBlanks()) === code && ++this.at > 0;
  }

  private skipName(): boolean {
    const { text } = this;
    const from = this.at;
    const first = text.charCodeAt(from);
    let at = from;
    if (first === 92) while (text.charCodeAt(at) > 32) at++;
    else if (first > 57) while (isWord[text.charCodeAt(at)]) at++;
    this.at = at;
    return at > from + Number(first === 92);
  }

  /** The number of the name that starts here, or -1. */
  private symbol(): number {
    const { text, symbols } = this;
    const from = this.at + Number(text.charCodeAt(this.at) === 92);
    if (!this.skipName()) return -1;
    const to = this.at;
    let hash = 0;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
    let slot = (2 * hash) & (this.table.length - 1);
    for (; this.table[slot + 1]; slot = (slot + 2) & (this.table.length - 1)) {
      const known = this.table[slot + 1] - 1;
      if (this.table[slot] === hash && symbols[known].length === to - from && text.startsWith(symbols[known], from))
        return known;
    }
    this.table[slot] = hash;
    this.table[slot + 1] = symbols.push(text.slice(from, to));
    if (4 * symbols.length > this.table.length) this.enlarge();
    return symbols.length - 1;
  }

  private enlarge(): void {
    const old = this.table;
    const table = (this.table = new Int32Array(4 * old.length));
    for (let from = 0; from < old.length; from += 2) {
      if (!old[from + 1]) continue;
      let slot = (2 * old[from]) & (table.length - 1);
      while (table[slot + 1]) slot = (slot + 2) & (table.length - 1);
      table[slot] = old[from];
      table[slot + 1] = old[from + 1];
    }
  }
}

/** Calls `visit` with each instance's place in the records, and its name. */
export function forEachPlain({ names, records: { data } }: PlainRun, visit: (at: number, name: string) => void): void {
  for (let k = 0, at = 0; k < names.length; k++, at += HEAD.size + PIN.size * data[at + HEAD.count])
    visit(at, names[k]);
}

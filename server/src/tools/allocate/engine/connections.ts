import { indices, IntList } from '../../../base/collections';
import type { Timetable } from './timetable';

/** Sinks are numbered this many to a place, as a selector needs. */
export const INPUTS = 3;
/** A source is a place in the low bits, and a wiring above them. */
export const PLACE_MASK = 0xffff;
const WIRING_SHIFT = 16;
const NO_WIRE = -1;
/** What a wire with a single transfer adds to `scatter`. The second adds half as much, the third a third, and so on. */
export const SCATTER_UNIT = 1024;

/** The paper's connectivity graph, which follows the changes of a timetable. Ports are numbered on from the places. */
export class Connections {
  wires = 0;
  muxInputs = 0;
  /** Falls as the transfers gather on fewer wires, even before any wire is free to go. */
  scatter = 0;
  /** Whether a wire has come or gone since `keep`. */
  changed = false;
  /** By sink: its sources, and how many transfers come from each. */
  readonly sources: number[][];
  private readonly uses: number[][];
  /** By transfer: the wire that it takes. */
  private readonly sourceOf: Int32Array;
  private readonly sinkOf: Int32Array;
  /** Three numbers for each change since `keep`: the transfer, and its source and sink before. */
  private readonly changes = new IntList();
  private readonly gains: Int32Array;

  constructor(
    private readonly timetable: Timetable,
    readonly placeCount: number,
  ) {
    const { transfers } = timetable.problem;
    this.sources = indices(INPUTS * placeCount).map(() => []);
    this.uses = this.sources.map(() => []);
    this.sourceOf = new Int32Array(transfers.length).fill(NO_WIRE);
    this.sinkOf = new Int32Array(transfers.length);
    this.gains = Int32Array.from(transfers, (_, uses) => SCATTER_UNIT / (uses + 1));
    transfers.forEach((_, transfer) => this.follow(transfer));
    this.keep();
  }

  /** Takes up what the timetable has changed since its own `keep`. */
  update(): void {
    const { timetable } = this;
    const { changes, flips, places, problem } = timetable;
    for (let at = 0; at < changes.length; at += 4) {
      const item = changes.data[at];
      const wasUsed = changes.data[at + 2] <= changes.data[at + 3];
      if (changes.data[at + 1] === places[item] && wasUsed === timetable.isUsed(item)) continue;
      const { arrivals, departures } = problem.items[item];
      for (let k = 0; k < arrivals.length; k++) this.follow(arrivals[k]);
      for (let k = 0; k < departures.length; k++) this.follow(departures[k]);
    }
    for (let at = 0; at < flips.length; at += 2) this.follow(flips.data[at]);
  }

  /** Where a transfer would come from, as the timetable stands. */
  sourceFor(transfer: number): number {
    const { places, problem } = this.timetable;
    const from = this.timetable.originOf(transfer);
    const start = from < places.length ? places[from] : this.placeCount + from - places.length;
    return start | (problem.transfers[transfer].wiring << WIRING_SHIFT);
  }

  keep(): void {
    this.changes.length = 0;
    this.changed = false;
  }

  undo(): void {
    const { data } = this.changes;
    for (let at = this.changes.length - 3; at >= 0; at -= 3) this.lead(data[at], data[at + 1], data[at + 2]);
    this.keep();
  }

  private follow(transfer: number): void {
    const { timetable, changes, sourceOf, sinkOf } = this;
    const { to, mayStay } = timetable.problem.transfers[transfer];
    const end = timetable.places[to];
    const start = this.sourceFor(transfer);
    const source = (mayStay && start === end) || !timetable.isUsed(to) ? NO_WIRE : start;
    const sink = INPUTS * end + timetable.inputOf(transfer);
    if (source === sourceOf[transfer] && sink === sinkOf[transfer]) return;
    changes.push(transfer);
    changes.push(sourceOf[transfer]);
    changes.push(sinkOf[transfer]);
    this.lead(transfer, source, sink);
  }

  private lead(transfer: number, source: number, sink: number): void {
    if (this.sourceOf[transfer] !== NO_WIRE) this.leave(this.sourceOf[transfer], this.sinkOf[transfer]);
    if (source !== NO_WIRE) this.join(source, sink);
    this.sourceOf[transfer] = source;
    this.sinkOf[transfer] = sink;
  }

  private join(source: number, sink: number): void {
    const sources = this.sources[sink];
    const uses = this.uses[sink];
    let at = 0;
    while (at < sources.length && sources[at] !== source) at++;
    if (at === sources.length) {
      sources.push(source);
      uses.push(0);
      this.count(1, sources.length);
    }
    this.scatter += this.gains[uses[at]++];
  }

  private leave(source: number, sink: number): void {
    const sources = this.sources[sink];
    const uses = this.uses[sink];
    let at = 0;
    while (sources[at] !== source) at++;
    this.scatter -= this.gains[--uses[at]];
    if (uses[at] > 0) return;
    this.count(-1, sources.length);
    sources[at] = sources[sources.length - 1];
    uses[at] = uses[uses.length - 1];
    sources.pop();
    uses.pop();
  }

  /** The first wire into a sink needs no multiplexer, and the second makes one of two inputs. */
  private count(change: 1 | -1, rank: number): void {
    this.wires += change;
    this.muxInputs += change * (rank === 1 ? 0 : rank === 2 ? 2 : 1);
    this.changed = true;
  }
}

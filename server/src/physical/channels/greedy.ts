/**
 * Rivest and Fiduccia, "A Greedy Channel Router": one pass from left to right, which always finishes because it may add
 * tracks and run past the channel's end. Split nets are collapsed shortest jog first, not by trying every pattern.
 */
import { append, groupBy, lastAtOrBelow, minBy } from '../../base/collections';

export interface ChannelProblem {
  /** The net at each column of each edge. */
  top: (number | undefined)[];
  bottom: (number | undefined)[];
  /** The nets that come in at the left end, and those that leave at the right. */
  left: number[];
  right: number[];
  columns: number;
  tracks: number;
}

/** Tracks count from 0 at the top. The upper edge is track -1, and the lower is one past the last. */
export interface ChannelWiring {
  tracks: number;
  columns: number;
  /** `from` is -1 for a trunk that comes in at the left end; `to` is Infinity for one that leaves at the right. */
  trunks: { net: number; track: number; from: number; to: number }[];
  branches: { net: number; column: number; from: number; to: number }[];
  contacts: { net: number; column: number; track: number }[];
}

/** Tracks are objects while new ones may still be put in between them. */
interface Track {
  /** Its present place among the tracks. */
  index: number;
  net?: number;
  since: number;
  /** Its net is jogging off it in this column. */
  leaving?: boolean;
}

interface Branch {
  net: number;
  from: Track;
  to: Track;
}

const LEAST_JOG = 3;
/** A net with pins on both edges within this many columns stays where it is. */
const STEADY_COLUMNS = 10;

export function routeChannel(problem: ChannelProblem): ChannelWiring {
  return new Sweep(problem).run();
}

function spans({ from, to }: Branch, low: number, high: number): boolean {
  return from.index <= high && low <= to.index;
}

class Sweep {
  /** With the two edges, first and last. */
  private readonly tracks: Track[];
  /** Each net's pins that are still to come, the nearest last. */
  private readonly ahead = new Map<number, { column: number; atTop: boolean }[]>();
  private readonly leavers: Set<number>;
  private column = 0;
  private branches: Branch[] = [];
  private readonly trunks: { net: number; track: Track; from: number; to: number }[] = [];
  private readonly drawn: (Branch & { column: number })[] = [];
  private readonly contacts: { net: number; column: number; track: Track }[] = [];

  constructor(private readonly problem: ChannelProblem) {
    const { top, bottom, left, columns } = problem;
    this.leavers = new Set(problem.right);
    for (let column = columns - 1; column >= 0; column--) {
      for (const [net, atTop] of [
        [top[column], true],
        [bottom[column], false],
      ] as const)
        if (net !== undefined) append(this.ahead, net, { column, atTop });
    }
    const count = Math.max(problem.tracks, left.length);
    this.tracks = Array.from({ length: count + 2 }, (_, index) => ({ index, since: 0 }));
    const entering = left.toSorted((a, b) => this.pull(a) - this.pull(b));
    entering.forEach((net, k) => Object.assign(this.tracks[1 + ((count - left.length) >> 1) + k], { net, since: -1 }));
  }

  run(): ChannelWiring {
    const { tracks, problem } = this;
    const isSplit = (): boolean => [...this.byNet().values()].some(({ length }) => length > 1);
    for (; this.column < problem.columns || isSplit(); this.column++) {
      const waiting = this.connectPins();
      this.collapse();
      this.jog();
      for (const [net, atTop] of waiting) this.widen(net, atTop);
      this.extend();
    }
    for (const track of tracks) if (track.net !== undefined) this.release(track, Infinity);
    return this.wiring();
  }

  /** Numbers the tracks that were used. */
  private wiring(): ChannelWiring {
    const { tracks } = this;
    const needed = new Set(this.trunks.map(({ track }) => track));
    const kept = tracks.filter((track, k) => k === 0 || k === tracks.length - 1 || needed.has(track));
    kept.forEach((track, k) => (track.index = k - 1));
    // A track that was taken and given up in one column only marks where a branch ends, and needs no contact.
    const spot = (track: Track, column: number): number => column * kept.length + track.index;
    const bare = new Set(this.trunks.flatMap(({ track, from, to }) => (from === to ? [spot(track, from)] : [])));
    return {
      tracks: kept.length - 2,
      columns: this.column,
      trunks: this.trunks
        .filter(({ from, to }) => from !== to)
        .map(({ net, track, from, to }) => ({ net, track: track.index, from, to })),
      branches: this.drawn.map(({ net, column, from, to }) => ({ net, column, from: from.index, to: to.index })),
      contacts: this.contacts
        .filter(({ track, column }) => !bare.has(spot(track, column)))
        .map(({ net, column, track }) => ({ net, column, track: track.index })),
    };
  }

  /** Brings each pin to the nearest track that is free or its own, and returns those that found none. */
  private connectPins(): [number, boolean][] {
    const { tracks, column } = this;
    const last = tracks.length - 1;
    const [top, bottom] = [this.problem.top.at(column), this.problem.bottom.at(column)];
    const pins = (
      [
        [top, true],
        [bottom, false],
      ] as const
    ).flatMap(([net, atTop]): [number, boolean][] => (net === undefined ? [] : [[net, atTop]]));
    for (const [net] of pins) this.ahead.get(net)!.pop();
    if (top !== undefined && top === bottom) {
      this.branches.push({ net: top, from: tracks[0], to: tracks[last] });
      const served = !this.continues(top) || tracks.some(({ net }) => net === top);
      const free = tracks.find((track, k) => k > 0 && k < last && track.net === undefined);
      if (!served && free) this.take(free, top);
      return served || free ? [] : [[top, true]];
    }
    const usable =
      (net: number) =>
      (track: Track, k: number): boolean =>
        k > 0 && k < last && (track.net === undefined || track.net === net);
    const reaches = pins.map(([net, atTop]) => ({
      net,
      atTop,
      to: atTop ? tracks.findIndex(usable(net)) : tracks.findLastIndex(usable(net)),
    }));
    const length = ({ atTop, to }: { atTop: boolean; to: number }): number => (atTop ? to : last - to);
    return reaches
      .sort((a, b) => length(a) - length(b))
      .filter(({ net, atTop, to }) => to < 0 || !this.tryBranch(net, atTop ? 0 : last, to))
      .map(({ net, atTop }) => [net, atTop]);
  }

  private collapse(): void {
    const jogs = [...this.byNet()].flatMap(([net, own]) => own.slice(1).map((to, k) => ({ net, from: own[k], to })));
    for (const { net, from, to } of jogs.sort((a, b) => a.to - a.from - (b.to - b.from))) this.tryBranch(net, from, to);
  }

  /** Draws a split net's outer tracks inward, and moves any other net toward the edge of its next pin. */
  private jog(): void {
    const { tracks } = this;
    const free = tracks.flatMap(({ net, index }) => (net === undefined ? index : []));
    const nets = Array.from(this.byNet(), ([net, own]) => ({
      net,
      own,
      next: this.ahead.get(net)?.at(-1)?.column ?? Number.MAX_SAFE_INTEGER,
    }));
    for (const { net, own } of nets.sort((a, b) => b.own.length - a.own.length || a.next - b.next)) {
      if (own.length === 1) {
        const pull = this.pull(net);
        if (pull) this.jogToward(net, own[0], pull < 0 ? 0 : tracks.length - 1, free);
        continue;
      }
      for (const [from, limit] of [own.slice(0, 2), own.slice(-2).reverse()]) {
        const isJoined = this.branches.some((branch) => branch.net === net && spans(branch, from, from));
        if (!isJoined) this.jogToward(net, from, limit, free);
      }
    }
  }

  /** Moves a net to the furthest free track short of `limit` that a branch can reach. `free` lists the tracks to try. */
  private jogToward(net: number, from: number, limit: number, free: number[]): void {
    const step = Math.sign(limit - from);
    let furthest = limit - step;
    for (const branch of this.branches) {
      if (branch.net === net || !spans(branch, Math.min(from, furthest), Math.max(from, furthest))) continue;
      if (spans(branch, from, from)) return;
      furthest = step > 0 ? branch.from.index - 1 : branch.to.index + 1;
    }
    // The two edges are always listed, so the search has an end each way.
    let k = lastAtOrBelow(free, furthest);
    if (step < 0 && free[k] < furthest) k++;
    for (; (free[k] - from) * step >= LEAST_JOG; k -= step) {
      if (this.tracks[free[k]].net !== undefined) continue;
      this.tracks[from].leaving = this.tryBranch(net, from, free[k]);
      return;
    }
  }

  /** Adds a track for a pin, as near the middle as its branch can reach. */
  private widen(net: number, atTop: boolean): void {
    const { tracks } = this;
    const ends = this.branches.filter((branch) => branch.net !== net).flatMap(({ from, to }) => [from.index, to.index]);
    const middle = tracks.length >> 1;
    const at = atTop ? Math.min(middle, ...ends) : Math.max(middle, ...ends.map((end) => end + 1));
    tracks.splice(at, 0, { index: at, since: 0 });
    tracks.forEach((track, index) => (track.index = index));
    this.tryBranch(net, atTop ? 0 : tracks.length - 1, at);
  }

  /** Puts in the contacts, and lets one track of each joined set go on to the next column. */
  private extend(): void {
    const { tracks, column } = this;
    for (const [net, branches] of groupBy(this.branches, (branch) => branch.net)) {
      const runs: [number, number][] = [];
      for (const [from, to] of branches
        .map((branch) => [branch.from.index, branch.to.index])
        .sort(([a], [b]) => a - b)) {
        const run = runs.at(-1);
        if (run && from <= run[1]) run[1] = Math.max(run[1], to);
        else runs.push([from, to]);
      }
      for (const [from, to] of runs) {
        this.drawn.push({ net, column, from: tracks[from], to: tracks[to] });
        const joined = tracks.slice(from, to + 1).filter((track) => track.net === net);
        const pull = this.pull(net);
        const kept = minBy(
          joined,
          (track) => (track.leaving ? 1e6 : 0) - pull * track.index + (track.since === column ? 0.5 : 0),
        );
        for (const track of joined) {
          this.contacts.push({ net, column, track });
          if (track !== kept) this.release(track, column);
        }
      }
    }
    for (const [net, own] of this.byNet())
      if (own.length === 1 && !this.continues(net)) this.release(tracks[own[0]], column);
    for (const track of tracks) track.leaving = false;
    this.branches = [];
  }

  /** Runs a branch between two tracks of this column unless another net's is in the way, and takes the track at its end. */
  private tryBranch(net: number, from: number, to: number): boolean {
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    if (this.branches.some((branch) => branch.net !== net && spans(branch, low, high))) return false;
    this.branches.push({ net, from: this.tracks[low], to: this.tracks[high] });
    if (this.tracks[to].net === undefined) this.take(this.tracks[to], net);
    return true;
  }

  private take(track: Track, net: number): void {
    track.net = net;
    track.since = this.column;
  }

  private release(track: Track, to: number): void {
    this.trunks.push({ net: track.net!, track, from: track.since, to });
    track.net = undefined;
  }

  private continues(net: number): boolean {
    return this.leavers.has(net) || (this.ahead.get(net)?.length ?? 0) > 0;
  }

  /** -1 if the net's next pins are at the top, 1 if at the bottom, and 0 if it is steady. */
  private pull(net: number): number {
    const pins = this.ahead.get(net) ?? [];
    const next = pins.at(-1);
    if (!next) return 0;
    let torn = false;
    for (let k = pins.length - 2; k >= Math.max(0, pins.length - STEADY_COLUMNS); k--)
      torn ||= pins[k].atTop !== next.atTop && pins[k].column - next.column <= STEADY_COLUMNS;
    return torn ? 0 : next.atTop ? -1 : 1;
  }

  /** The tracks of each net, from the top. */
  private byNet(): Map<number, number[]> {
    const nets = new Map<number, number[]>();
    this.tracks.forEach(({ net }, k) => net !== undefined && append(nets, net, k));
    return nets;
  }
}

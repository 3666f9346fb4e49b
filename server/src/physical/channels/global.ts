/** Chapter 5 of Buddi's thesis: nets go to channels edge by edge of their spanning trees, a window at a time. */
import { append, getOrMake, minBy } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import { spanningTree } from '../../base/spanning-tree';
import { grouped } from '../../base/wording';
import type { Side } from '../../db/objects';

/** One column of one row. Row 0 and the last row are the die's edges, and channel `k` lies between rows `k` and `k + 1`. */
export interface Slot {
  row: number;
  /** Grows when a feed-through is put in to its left. */
  column: number;
  free: boolean;
  /** Whether a feed-through may be put in just before it, which is anywhere but inside a cell. */
  opens: boolean;
}

/** A net's presence in a slot, and which of the two channels it can reach and does reach. */
export interface Stop {
  slot: Slot;
  canGoUp: boolean;
  canGoDown: boolean;
  goesUp?: boolean;
  goesDown?: boolean;
}

export interface Exit {
  side: Side;
  /** On the top or bottom, the column that the user asked for. */
  column?: number;
  /** Set by the router: the stop in the die's upper or lower edge. */
  stop?: Stop;
}

/** Two stops joined in a channel, or one stop and the channel's end. */
export interface Link {
  net: ChannelNet;
  channel: number;
  stops: Stop[];
  exit?: Exit;
}

export interface ChannelNet {
  pins: Stop[];
  exits: Exit[];
  /** Lower goes first; nets without one follow in the thesis's order. */
  priority?: number;
  /** Set by the router. */
  feeds: Stop[];
}

export interface GlobalOptions {
  window: number;
  minDensity: number;
  /** How many columns of wire one row is worth. */
  rowCost: number;
  /** Called now and then, and may throw to cancel. */
  onProgress: () => void;
}

/** A free column further than this from the straight way is not worth the trunk that it takes to reach. */
const DETOUR = 12;
const LINKS_A_REPORT = 4096;

export class GlobalRouter {
  readonly links: Link[] = [];
  private readonly densities: number[][];
  /** Each net's feed-throughs, by row. */
  private readonly feeds = new Map<ChannelNet, Map<number, Stop[]>>();
  private readonly channelsInUse = new Map<ChannelNet, Set<number>>();

  constructor(
    private readonly rows: Slot[][],
    private readonly options: GlobalOptions,
  ) {
    this.densities = rows.map(() => []);
  }

  run(nets: ChannelNet[]): void {
    const extent = new Map(nets.map((net) => [net, extentOf(net.pins)]));
    const ordered = nets.toSorted((a, b) => {
      const [p, q] = [extent.get(a)!, extent.get(b)!];
      return (a.priority ?? 1e9) - (b.priority ?? 1e9) || p.right - q.right || p.left - q.left || q.height - p.height;
    });
    for (const net of ordered)
      for (const exit of net.exits) if (exit.column !== undefined) this.edgeStop(exit, exit.column);
    const unopened = new Set(ordered);
    const waiting = new Map<ChannelNet, [Stop, Stop][]>();
    for (let edge = this.options.window; unopened.size + waiting.size > 0; edge += this.options.window) {
      for (const net of ordered) {
        // A net with a priority is routed whole at once, while every feed-through is still free.
        const due = (stop: Stop): boolean => net.priority !== undefined || stop.slot.column < edge;
        if (unopened.has(net) && (net.pins.length === 0 || net.pins.some(due))) waiting.set(net, this.treeOf(net));
        const edges = waiting.get(net);
        if (!edges) continue;
        unopened.delete(net);
        const later = edges.filter((ends) => !ends.every(due));
        for (const ends of edges.filter((both) => both.every(due))) this.join(net, ...ends);
        if (later.length > 0) waiting.set(net, later);
        else {
          waiting.delete(net);
          this.leave(net);
        }
      }
    }
  }

  private treeOf({ pins }: ChannelNet): [Stop, Stop][] {
    const edges: [Stop, Stop][] = [];
    const [xs, ys] = [pins.map(({ slot }) => slot.column), pins.map(({ slot }) => slot.row * this.options.rowCost)];
    spanningTree(xs, ys, 0, pins.length, (pin, parent) => edges.push([pins[parent], pins[pin]]));
    return edges;
  }

  /** Takes the net to its ports. */
  private leave(net: ChannelNet): void {
    const last = this.rows.length - 1;
    const stops = [...net.pins, ...net.feeds];
    const isSideways = ({ side }: Exit): boolean => side === 'left' || side === 'right';
    for (const exit of net.exits.toSorted((a, b) => Number(isSideways(a)) - Number(isSideways(b)))) {
      const distance = ({ slot }: Stop): number =>
        ({ left: slot.column, right: -slot.column, top: slot.row, bottom: last - slot.row })[exit.side];
      const from = minBy(stops, distance);
      if (isSideways(exit)) {
        const channels = from ? channelsOf(from) : [0];
        const channel = channels.find((one) => this.channelsInUse.get(net)?.has(one)) ?? channels[0];
        this.link(net, channel, from ? [from] : [], exit);
        continue;
      }
      const stop = exit.stop ?? this.edgeStop(exit, from?.slot.column ?? 0);
      if (from) this.join(net, from, stop);
      else stops.push(stop);
    }
  }

  private edgeStop(exit: Exit, column: number): Stop {
    const atTop = exit.side === 'top';
    const row = atTop ? 0 : this.rows.length - 1;
    return (exit.stop = { slot: this.claim(row, column, column, Infinity), canGoUp: !atTop, canGoDown: atTop });
  }

  /** Joins two stops, with a feed-through in each row that lies between their nearest channels. */
  private join(net: ChannelNet, a: Stop, b: Stop): void {
    const pairs = channelsOf(a).flatMap((from) => channelsOf(b).map((to) => [from, to]));
    const [from, to] = minBy(pairs, ([p, q]) => 1000 * Math.abs(p - q) + (p === q ? this.price(net, p, a, b) : 0))!;
    const feeds = getOrMake(this.feeds, net, () => new Map<number, Stop[]>());
    let at = a;
    for (let channel = from; channel !== to; channel += Math.sign(to - from)) {
      const row = to > from ? channel + 1 : channel;
      const [low, high] = [at.slot.column, b.slot.column].sort((p, q) => p - q);
      const reusable = feeds.get(row)?.find(({ slot }) => slot.column >= low && slot.column <= high);
      const feed = reusable ?? {
        slot: this.claim(row, at.slot.column, b.slot.column, DETOUR),
        canGoUp: true,
        canGoDown: true,
      };
      if (!reusable) {
        net.feeds.push(feed);
        append(feeds, row, feed);
      }
      this.link(net, channel, [at, feed]);
      at = feed;
    }
    this.link(net, to, [at, b]);
  }

  /** A channel that the net is in already is best, which keeps a control in one; otherwise the one with more room. */
  private price(net: ChannelNet, channel: number, a: Stop, b: Stop): number {
    if (this.channelsInUse.get(net)?.has(channel)) return 0;
    let density = this.options.minDensity;
    for (
      let column = Math.min(a.slot.column, b.slot.column);
      column <= Math.max(a.slot.column, b.slot.column);
      column++
    ) {
      density = Math.max(density, this.densities[channel][column] ?? 0);
    }
    return 1 + density;
  }

  private link(net: ChannelNet, channel: number, stops: Stop[], exit?: Exit): void {
    for (const stop of stops) stop[stop.slot.row === channel ? 'goesDown' : 'goesUp'] = true;
    getOrMake(this.channelsInUse, net, () => new Set<number>()).add(channel);
    const { left, right } = extentOf(stops);
    for (let column = left; column <= right; column++)
      this.densities[channel][column] = (this.densities[channel][column] ?? 0) + 1;
    if (this.links.push({ net, channel, stops, exit }) > LIMITS.channelLinks)
      throw new Refusal(
        'file/limit',
        `The channels would hold more than ${grouped(LIMITS.channelLinks)} connections; use the rows style.`,
      );
    if (this.links.length % LINKS_A_REPORT === 0) this.options.onProgress();
  }

  /** Takes the free slot nearest to `near` on the way to `toward`. If there is none, the cells move aside for a new one. */
  private claim(row: number, near: number, toward: number, detour: number): Slot {
    const slots = this.rows[row];
    const [low, high] = [Math.min(near, toward), Math.max(near, toward)];
    while (slots.length <= high) slots.push({ row, column: slots.length, free: true, opens: true });
    const stray = ({ column }: Slot): number => Math.max(0, low - column, column - high);
    const within = slots.slice(Math.max(0, low - detour), high + detour + 1).filter(({ free }) => free);
    let slot = minBy(within, (one) => 1000 * stray(one) + Math.abs(one.column - near));
    if (!slot) {
      let column = detour === Infinity ? slots.length : near;
      while (column < slots.length && !slots[column].opens) column++;
      slots.splice(column, 0, (slot = { row, column, free: false, opens: true }));
      for (let k = column; k < slots.length; k++) slots[k].column = k;
    }
    slot.free = false;
    return slot;
  }
}

function channelsOf({ slot, canGoUp, canGoDown }: Stop): number[] {
  return [...(canGoDown ? [slot.row] : []), ...(canGoUp ? [slot.row - 1] : [])];
}

export function extentOf(stops: Stop[]): { left: number; right: number; height: number } {
  const range = (value: (slot: Slot) => number): [number, number] =>
    stops.reduce<[number, number]>(
      ([low, high], { slot }) => [Math.min(low, value(slot)), Math.max(high, value(slot))],
      [1e9, 0],
    );
  const [[left, right], [top, bottom]] = [range(({ column }) => column), range(({ row }) => row)];
  return { left, right, height: bottom - top };
}

import { IntList } from '../../base/collections';
import { Connector } from './connect';
import { NetTree } from './net-tree';
import { ACCESS, afterAccess, FIXED, NOTHING, type Outcome, type Task, TERMINAL } from './packing';
import { ON_NET, Pages } from './pages';
import { Search } from './search';
import { BIN, type Terrain } from './terrain';

/**
 * Routes one net, or repairs it around its conflicts. It only reads the terrain, so any number of these can work on one
 * at once, each in a thread of its own, and each gives what any other would have.
 */
export class NetRouter {
  private readonly pages: Pages;
  private readonly tree: NetTree;
  private readonly search: Search;
  private readonly connector: Connector;
  /** The resources of the route as it was, and as it is now. */
  private readonly before = new IntList();
  private readonly after = new IntList();
  private readonly gained = new IntList();
  private readonly lost = new IntList();
  /** The nodes where the old route is in conflict. */
  private readonly spots = new IntList();
  private readonly cutEnds = new IntList();
  /** Where pieces may be joined. Three numbers each: a member of its piece, its column and its row. */
  private readonly anchors = new IntList();

  constructor(private readonly terrain: Terrain) {
    this.pages = new Pages(terrain);
    this.tree = new NetTree(terrain, this.pages);
    this.search = new Search(terrain, this.pages, this.tree);
    this.connector = new Connector(terrain, this.pages, this.tree, this.search);
  }

  route({ terminals, route, guide, pressure, weight, radius, margin }: Task, moves = this.terrain.moves): Outcome {
    const { tree, search, connector, before, after, gained, lost } = this;
    const { users } = this.terrain;
    const { own } = search;
    search.pressure = pressure / FIXED;
    search.share = FIXED / weight;
    connector.terminals = terminals;
    connector.isHeld = new Uint8Array(terminals[0]);
    connector.moves = moves;
    connector.margin = margin;
    this.claim(route, before);
    tree.load(route);
    this.anchors.length = 0;
    if (radius >= 0) this.cut(radius);
    const isWhole = this.join(terminals, guide);
    if (terminals[0] > 1) tree.prune();
    const packed = tree.pack();

    for (let k = 0; k < before.length; k++) own[before.data[k]] = 0;
    this.claim(packed, after);
    gained.length = lost.length = 0;
    for (let k = 0; k < before.length; k++)
      if (own[before.data[k]] > 0) own[before.data[k]]--;
      else lost.push(before.data[k]);
    let met = 0;
    for (let k = 0; k < after.length; k++)
      for (const resource = after.data[k]; own[resource] > 0; own[resource]--) {
        gained.push(resource);
        met += users[resource];
      }
    return {
      route: packed,
      claims: after.toArray(),
      gained: gained.toArray(),
      lost: lost.toArray(),
      met,
      isWhole: Number(isWhole),
    };
  }

  /** Lists the resources of a route, counts them as the net's own, and notes where they have other users. */
  private claim(route: Int32Array, claims: IntList): void {
    const { columns, rows, viaClaims, wireClaims } = this.terrain;
    const area = columns * rows;
    claims.length = this.spots.length = 0;
    let at = 1;
    for (; at <= route[0]; at = afterAccess(route, at)) {
      const node = route[at + ACCESS.node];
      for (let k = at + ACCESS.size; k < afterAccess(route, at); k++) this.take(node, route[k], claims);
    }
    for (; at < route.length; at += route[at] + 1)
      for (let k = at + 1; k <= at + route[at]; k++) {
        this.take(route[k], 0, claims);
        for (let i = 0; i < wireClaims.length; i++) this.take(route[k], wireClaims[i], claims);
        if (k === at + 1 || Math.abs(route[k] - route[k - 1]) !== area) continue;
        const below = Math.min(route[k], route[k - 1]);
        const offsets = viaClaims[(below / area) | 0];
        for (let i = 0; i < offsets.length; i++) this.take(below, offsets[i], claims);
      }
  }

  /** A net takes a resource once, however many of its shapes reach into it, but each of its cuts counts. */
  private take(node: number, offset: number, claims: IntList): void {
    const { own } = this.search;
    const resource = node + offset;
    if (this.terrain.users[resource] > 1) this.spots.push(node);
    if (own[resource] > 0 && resource < this.terrain.firstCutResource) return;
    own[resource]++;
    claims.push(resource);
  }

  /** Gives up all that the net has within `radius` of its conflicts, and anchors what that leaves loose. */
  private cut(radius: number): void {
    const { tree, pages, spots, cutEnds } = this;
    const { columns, rows } = this.terrain;
    const centres: number[] = [];
    const isNear = (x: number, y: number, reach: number): boolean => {
      for (let k = centres.length - 2; k >= 0; k -= 2)
        if (Math.abs(centres[k] - x) <= reach && Math.abs(centres[k + 1] - y) <= reach) return true;
      return false;
    };
    for (let k = 0; k < spots.length; k++) {
      const [x, y] = [spots.data[k] % columns, ((spots.data[k] / columns) | 0) % rows];
      if (!isNear(x, y, radius >> 1)) centres.push(x, y);
    }
    cutEnds.length = 0;
    for (let k = 0; k < tree.slots.length; k++) {
      const slot = tree.slots.data[k];
      if (isNear(pages.xOf(slot), pages.yOf(slot), radius)) tree.drop(slot, cutEnds);
    }
    const { data, length } = tree.accesses;
    for (let at = 0; at < length; at = afterAccess(data, at)) {
      const slot = pages.slotOf(data[at + ACCESS.node]);
      if (pages.flags[slot] & ON_NET) continue;
      this.anchor(data[at + ACCESS.terminal], pages.xOf(slot), pages.yOf(slot));
      data[at + ACCESS.terminal] = -1;
    }
    // A slot that the net comes back to must be listed afresh.
    let kept = 0;
    for (let k = 0; k < tree.slots.length; k++)
      if (pages.flags[tree.slots.data[k]] & ON_NET) tree.slots.data[kept++] = tree.slots.data[k];
    tree.slots.length = kept;
  }

  private anchor(member: number, x: number, y: number): void {
    this.anchors.push(member);
    this.anchors.push(x);
    this.anchors.push(y);
  }

  /** Joins the pieces, and returns whether that took in every terminal. */
  private join(terminals: Int32Array, guide: Int32Array): boolean {
    const { tree, pages, connector, cutEnds, anchors } = this;
    const count = terminals[0];
    const middle = (terminal: number, low: number): number =>
      (terminals[1 + TERMINAL.size * terminal + low] + terminals[1 + TERMINAL.size * terminal + low + 2]) >> 1;
    tree.findPieces(terminals);
    const { data, length } = tree.accesses;
    for (let at = 0; at < length; at = afterAccess(data, at))
      if (data[at + ACCESS.terminal] >= 0) connector.isHeld[data[at + ACCESS.terminal]] = 1;
    if (count === 1 && !connector.isHeld[0]) this.holdCheapest(terminals);

    for (let at = 0; at < guide.length; at += guide[at + 1] + 2) {
      const [terminal, leg] = [guide[at], guide.subarray(at + 2, at + 2 + guide[at + 1])];
      const [x, y] = [middle(terminal, TERMINAL.x0), middle(terminal, TERMINAL.y0)];
      const last = leg[leg.length - 1];
      // A leg ends somewhere in its last bin, and the side that it comes from is the likeliest.
      const [left, bottom] = [(last % pages.binColumns) * BIN, ((last / pages.binColumns) | 0) * BIN];
      const [toX, toY] = [Math.max(left, Math.min(left + BIN - 1, x)), Math.max(bottom, Math.min(bottom + BIN - 1, y))];
      while (tree.pieceOf(terminal) !== 0 && connector.connect(terminal, x, y, 0, toX, toY, leg));
    }

    for (let k = 0; k < cutEnds.length; k++) {
      const slot = cutEnds.data[k];
      if (pages.flags[slot] & ON_NET) this.anchor(tree.members[slot], pages.xOf(slot), pages.yOf(slot));
    }
    cutEnds.length = 0;
    const anchored = new Set<number>();
    for (let k = 0; k < anchors.length; k += 3) anchored.add(tree.pieceOf(anchors.data[k]));
    const isWhole = (): boolean => {
      for (let terminal = 1; terminal < count; terminal++) if (tree.pieceOf(terminal) !== 0) return false;
      return true;
    };
    if (isWhole()) return true;
    for (let terminal = 0; terminal < count; terminal++)
      if (!anchored.has(tree.pieceOf(terminal)))
        this.anchor(terminal, middle(terminal, TERMINAL.x0), middle(terminal, TERMINAL.y0));
    this.joinAnchors();
    return isWhole();
  }

  /** Prim's order: each time the anchor that is nearest to those that are joined. */
  private joinAnchors(): void {
    const { tree, connector } = this;
    const { data } = this.anchors;
    const { aspect } = this.terrain;
    let left = this.anchors.length / 3 - 1;
    const waiting = Int32Array.from({ length: left }, (_, k) => 3 * (k + 1));
    const pieces = waiting.map((anchor) => tree.pieceOf(data[anchor]));
    const [nearest, distances] = [new Int32Array(left), new Float64Array(left).fill(Infinity)];
    for (let newest = 0, piece = tree.pieceOf(data[0]); left > 0;) {
      let best = 0;
      for (let k = 0; k < left; k++) {
        const at = waiting[k];
        const distance =
          pieces[k] === piece
            ? -1
            : Math.abs(data[at + 1] - data[newest + 1]) + aspect * Math.abs(data[at + 2] - data[newest + 2]);
        if (distance < distances[k]) {
          distances[k] = distance;
          nearest[k] = newest;
        }
        if (distances[k] < distances[best]) best = k;
      }
      const [from, to] = [waiting[best], nearest[best]];
      let isJoined = true;
      while (isJoined && tree.pieceOf(data[from]) !== tree.pieceOf(data[to]))
        isJoined = connector.connect(
          data[from],
          data[from + 1],
          data[from + 2],
          data[to],
          data[to + 1],
          data[to + 2],
          NOTHING,
        );
      // What cannot be reached leads no other anchor to itself.
      if (isJoined) [newest, piece] = [from, pieces[best]];
      left--;
      waiting[best] = waiting[left];
      pieces[best] = pieces[left];
      nearest[best] = nearest[left];
      distances[best] = distances[left];
    }
  }

  /** A port that leads nowhere still has its place. */
  private holdCheapest(terminals: Int32Array): void {
    let best = terminals[1 + TERMINAL.from];
    for (let at = best; at < terminals[1 + TERMINAL.to]; at = afterAccess(terminals, at))
      if (this.search.accessPrice(terminals, at) < this.search.accessPrice(terminals, best)) best = at;
    this.tree.hold(terminals, best);
  }
}

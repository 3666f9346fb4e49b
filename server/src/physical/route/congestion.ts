import type { Graph } from './graph';
import type { AccessPoint, RouteNet } from './nets';

/** Who uses each resource, and what it costs to use one: McMurchie and Ebeling's negotiation, "PathFinder". */
export class Congestion {
  readonly users: Uint8Array;
  /** What past overflow of a resource adds to its price. */
  readonly history: Float32Array;
  /** The resources that have more than one user. */
  readonly shared = new Set<number>();
  /** What each other user adds. */
  pressure = 0;
  private readonly stamps: Int32Array;
  private stamp = 0;

  constructor(private readonly grid: Graph) {
    this.users = new Uint8Array(grid.resourceCount);
    this.history = new Float32Array(grid.resourceCount);
    this.stamps = new Int32Array(grid.resourceCount);
  }

  price({ node, claims }: AccessPoint): number {
    let price = 0;
    for (const offset of claims) price += this.history[node + offset] + this.pressure * this.users[node + offset];
    return price;
  }

  /** A cost, plus the price of a wire through the node. */
  withWire(cost: number, node: number): number {
    const { history, users, pressure } = this;
    const { wireClaims } = this.grid;
    cost = cost + history[node] + pressure * users[node];
    for (let k = 0; k < wireClaims.length; k++)
      cost += history[node + wireClaims[k]] + pressure * users[node + wireClaims[k]];
    return cost;
  }

  /** Counts a net in (1) or out (-1). It takes a resource once, however many of its shapes reach into it. */
  count(net: RouteNet, change: 1 | -1): void {
    const { users, stamps } = this;
    const stamp = ++this.stamp;
    this.visit(net.accessPoints, net.paths, (resource) => {
      if (stamps[resource] !== stamp || resource >= this.grid.firstCutResource) {
        users[resource] += change;
        if (users[resource] === 2 && change > 0) this.shared.add(resource);
        else if (users[resource] === 1 && change < 0) this.shared.delete(resource);
      }
      stamps[resource] = stamp;
    });
  }

  /** Whether these access points and paths share a resource with others. */
  contested(accessPoints: AccessPoint[], paths: number[][]): boolean {
    let found = false;
    this.visit(accessPoints, paths, (resource) => (found ||= this.users[resource] > 1));
    return found;
  }

  private visit(accessPoints: AccessPoint[], paths: number[][], action: (resource: number) => void): void {
    const { area, viaClaims, wireClaims } = this.grid;
    for (const { node, claims } of accessPoints) for (const offset of claims) action(node + offset);
    for (const path of paths) {
      for (let k = 0; k < path.length; k++) {
        action(path[k]);
        for (let i = 0; i < wireClaims.length; i++) action(path[k] + wireClaims[i]);
        if (k === 0 || Math.abs(path[k] - path[k - 1]) !== area) continue;
        const below = Math.min(path[k], path[k - 1]);
        const offsets = viaClaims[(below / area) | 0];
        for (let i = 0; i < offsets.length; i++) action(below + offsets[i]);
      }
    }
  }
}

import { IntList } from '../../base/collections';
import type { Graph } from './graph';
import type { Route } from './nets';

/** Who uses each resource, and what it costs to use one: McMurchie and Ebeling's negotiation, "PathFinder". */
export class Congestion {
  readonly users: Uint8Array;
  /** What past overflow of a resource adds to its price. */
  readonly history: Float32Array;
  /** The resources that have more than one user. */
  readonly shared = new Set<number>();
  /** What each other user adds. */
  pressure = 0;
  private readonly isListed: Uint8Array;
  private readonly claims = new IntList();

  constructor(private readonly grid: Graph) {
    this.users = new Uint8Array(new SharedArrayBuffer(grid.resourceCount));
    this.history = new Float32Array(new SharedArrayBuffer(4 * grid.resourceCount));
    this.isListed = new Uint8Array(grid.resourceCount);
  }

  /** Counts a route in (1) or out (-1). */
  count(route: Route, change: 1 | -1): void {
    this.add(this.claimsOf(route), change);
  }

  add(resources: Int32Array, change: 1 | -1): void {
    const { users } = this;
    for (let k = 0; k < resources.length; k++) {
      const count = (users[resources[k]] += change);
      if (count === 2 && change > 0) this.shared.add(resources[k]);
      else if (count === 1 && change < 0) this.shared.delete(resources[k]);
    }
  }

  /** A route takes a resource once, however many of its shapes reach into it, but each of its cuts counts. */
  claimsOf({ accessPoints, paths }: Route): Int32Array {
    const { claims, isListed } = this;
    const { area, viaClaims, wireClaims, firstCutResource } = this.grid;
    const take = (resource: number): void => {
      if (!isListed[resource] || resource >= firstCutResource) claims.push(resource);
      isListed[resource] = 1;
    };
    claims.length = 0;
    for (const { node, claims: offsets } of accessPoints) for (const offset of offsets) take(node + offset);
    for (const path of paths) {
      for (let k = 0; k < path.length; k++) {
        take(path[k]);
        for (let i = 0; i < wireClaims.length; i++) take(path[k] + wireClaims[i]);
        if (k === 0 || Math.abs(path[k] - path[k - 1]) !== area) continue;
        const below = Math.min(path[k], path[k - 1]);
        const offsets = viaClaims[(below / area) | 0];
        for (let i = 0; i < offsets.length; i++) take(below + offsets[i]);
      }
    }
    for (let k = 0; k < claims.length; k++) isListed[claims.data[k]] = 0;
    return claims.toArray();
  }
}

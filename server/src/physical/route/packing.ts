/** A net and its route as runs of integers, which the router's inner loops read and threads hand to each other. */

import { IntList } from '../../base/collections';
import type { AccessPoint, Route, Terminal } from './nets';
import { VIA_COST } from './terrain';

/** Fractions are packed in these units. */
export const FIXED = 1024;

/** Packed terminals: their count, a record for each, and then the records of their accesses. */
export const TERMINAL = { single: 0, from: 1, to: 2, x0: 3, y0: 4, x1: 5, y1: 6, size: 7 } as const;
/** The offsets of its claims follow an access's record. */
export const ACCESS = { terminal: 0, rank: 1, node: 2, cost: 3, claimCount: 4, size: 5 } as const;

/** One net to route or to repair. Its outcome depends on nothing but this and the terrain. */
export interface Task {
  terminals: Int32Array;
  /** The length of the accesses' records, those records, and then each path after its length. */
  route: Int32Array;
  /** From the global router, for each connection: its terminal, a count of bins, and those from there to the tree. */
  guide: Int32Array;
  /** What each other user of a resource adds to its price, in `FIXED` units. */
  pressure: number;
  /** How much its length counts beside the prices, in `FIXED` units. */
  weight: number;
  /** How many tracks around a conflict are given up; below zero, none. */
  radius: number;
  /** How many tracks a path may stray from the box of its ends. */
  margin: number;
}

export interface Outcome {
  route: Int32Array;
  /** The resources that it takes, those of them that are new, and those that it has let go. */
  claims: Int32Array;
  gained: Int32Array;
  lost: Int32Array;
  /** How many users the new ones had. */
  met: number;
  /** 1 if all its terminals are joined. */
  isWhole: number;
}

export const NOTHING: Int32Array = new Int32Array();
export const NO_ROUTE: Int32Array = Int32Array.of(0);

const list = new IntList();

export function packTerminals(terminals: Terminal[]): Int32Array {
  list.length = 0;
  list.reserve(1 + TERMINAL.size * terminals.length);
  list.push(terminals.length);
  list.length += TERMINAL.size * terminals.length;
  terminals.forEach(({ accesses, single, x0, y0, x1, y1 }, k) => {
    const from = list.length;
    for (let rank = 0; rank < accesses.length; rank++) pushAccess(accesses[rank], rank);
    list.data.set([Number(single), from, list.length, x0, y0, x1, y1], 1 + TERMINAL.size * k);
  });
  return list.toArray();
}

export function packRoute({ accessPoints, paths }: Route, terminals: Terminal[]): Int32Array {
  if (accessPoints.length + paths.length === 0) return NO_ROUTE;
  list.length = 0;
  list.push(0);
  for (const access of accessPoints) {
    const { accesses } = terminals[access.terminal];
    const isCopied = ({ node, landing, lead }: AccessPoint): boolean =>
      node === access.node && landing === access.landing && lead === access.lead;
    pushAccess(access, accesses.includes(access) ? accesses.indexOf(access) : accesses.findIndex(isCopied));
  }
  list.data[0] = list.length - 1;
  for (const path of paths) {
    list.push(path.length);
    for (const node of path) list.push(node);
  }
  return list.toArray();
}

export function unpackRoute(route: Int32Array, terminals: Terminal[]): Route {
  const { accessPoints, paths }: Route = { accessPoints: [], paths: [] };
  let at = 1;
  for (; at <= route[0]; at = afterAccess(route, at)) {
    const access = terminals[route[at + ACCESS.terminal]].accesses[route[at + ACCESS.rank]];
    // One that was lengthened to a least area has more claims than its terminal knows of.
    const isPlain = access.claims.length === route[at + ACCESS.claimCount];
    accessPoints.push(
      isPlain ? access : { ...access, claims: [...route.subarray(at + ACCESS.size, afterAccess(route, at))] },
    );
  }
  while (at < route.length) {
    const path: number[] = [];
    for (let left = route[at++]; left > 0; left--) path.push(route[at++]);
    paths.push(path);
  }
  return { accessPoints, paths };
}

export function afterAccess(records: Int32Array, at: number): number {
  return at + ACCESS.size + records[at + ACCESS.claimCount];
}

function pushAccess({ terminal, node, cost, landing, claims }: AccessPoint, rank: number): void {
  list.push(terminal);
  list.push(rank);
  list.push(node);
  list.push(Math.round(FIXED * (cost + (landing ? VIA_COST : 0.01))));
  list.push(claims.length);
  for (let k = 0; k < claims.length; k++) list.push(claims[k]);
}

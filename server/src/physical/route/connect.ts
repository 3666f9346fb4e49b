import { DisjointSets, minBy } from '../../base/collections';
import type { Congestion } from './congestion';
import type { Graph } from './graph';
import { gapBetween, LooseTerminals, TreeNodes } from './nearest';
import type { AccessPoint, RouteNet, Terminal } from './nets';
import { type Search, VIA_COST } from './search';

/** A part of a net that is already joined. */
interface Piece {
  terminals: number[];
  nodes: number[];
}

/** Joins the parts of a net, each time the one that is nearest to the growing tree. */
export class Connector {
  /** For a marked node: a terminal of the piece whose wire is on it, or else (below zero) which access is there. */
  private readonly owners: Int32Array;
  private goals: AccessPoint[] = [];

  constructor(
    private readonly grid: Graph,
    private readonly congestion: Congestion,
    private readonly search: Search,
  ) {
    this.owners = new Int32Array(grid.nodeCount);
  }

  /** Adds to the net's access points and paths, and returns whether it is whole. `margin` is how many tracks a path may stray. */
  connect(net: RouteNet, margin: number): boolean {
    const { terminals } = net;
    const { search, owners } = this;
    const sets = new DisjointSets(terminals.length);
    const pieces = this.piecesOf(net, sets);
    const tree = minBy(
      pieces.values(),
      ({ nodes, terminals: [first] }) => (terminals[first].single ? 1 : 0) - nodes.length,
    )!;
    pieces.delete(sets.find(tree.terminals[0]));
    if (tree.nodes.length === 0 && terminals[tree.terminals[0]].single) {
      const accessPoint = minBy(terminals[tree.terminals[0]].accesses, (access) => this.priceOf(access))!;
      net.accessPoints.push(accessPoint);
      tree.nodes.push(accessPoint.node);
    }

    search.clearMarks();
    this.goals = [];
    const wired = new Set<number>();
    const own = (nodes: number[], owner: number): void => {
      for (const node of nodes) {
        search.markGoal(node);
        owners[node] = owner;
        wired.add(node);
      }
    };
    const aims = new TreeNodes(this.grid, (node) => (owners[node] < 0 ? VIA_COST : 0));
    const loose = new LooseTerminals(terminals, this.grid.aspect);
    for (const piece of pieces.values()) loose.add(piece.terminals);
    const adopt = (piece: Piece): void => {
      for (const node of piece.nodes) aims.add(node);
      for (const index of piece.terminals) {
        for (const access of terminals[index].single ? [] : terminals[index].accesses) {
          aims.add(access.node);
          if (wired.has(access.node)) continue;
          search.markGoal(access.node);
          owners[access.node] = -this.goals.push(access);
        }
        loose.approach(index);
      }
    };
    for (const piece of [tree, ...pieces.values()]) own(piece.nodes, piece.terminals[0]);
    adopt(tree);

    let isWhole = true;
    while (pieces.size > 0) {
      const nearest = loose.nearest();
      const root = sets.find(nearest);
      const piece = pieces.get(root)!;
      pieces.delete(root);
      loose.remove(piece.terminals);
      const aim = aims.nearest(terminals[nearest]);
      const finish = (node: number): number =>
        owners[node] < 0
          ? this.priceOf(this.goals[-1 - owners[node]]) - this.congestion.withWire(0, node)
          : sets.find(owners[node]) === root
            ? Infinity
            : 0;
      const found =
        this.findPath(net, piece, terminals[nearest], aim, margin, finish) ??
        this.findPath(net, piece, terminals[nearest], aim, Infinity, finish);
      isWhole &&= found !== undefined;
      if (!found) continue;
      const { path, accessPoint } = found;
      const owner = owners[path[path.length - 1]];
      const goal = owner < 0 ? this.goals[-1 - owner] : undefined;
      for (const access of [accessPoint, goal]) if (access) net.accessPoints.push(access);
      if (path.length > 1) net.paths.push(path);
      own(path, nearest);
      piece.nodes = piece.nodes.concat(path);

      // The path may have met another loose piece before it reached the tree.
      const metRoot = sets.find(goal?.terminal ?? owner);
      const met = pieces.get(metRoot);
      pieces.delete(metRoot);
      sets.union(root, metRoot);
      if (!met) {
        adopt(piece);
        continue;
      }
      const both = { terminals: piece.terminals.concat(met.terminals), nodes: piece.nodes.concat(met.nodes) };
      pieces.set(sets.find(root), both);
      loose.remove(met.terminals);
      loose.add(both.terminals);
    }
    return isWhole;
  }

  private findPath(
    net: RouteNet,
    piece: Piece,
    near: Terminal,
    aim: number,
    margin: number,
    finish: (node: number) => number,
  ): { path: number[]; accessPoint?: AccessPoint } | undefined {
    const { search } = this;
    const { aspect } = this.grid;
    const to = this.grid.spot(aim);
    const window = {
      x0: Math.min(near.x0, to.x0) - margin,
      y0: Math.min(near.y0, to.y0) - margin,
      x1: Math.max(near.x1, to.x1) + margin,
      y1: Math.max(near.y1, to.y1) + margin,
    };
    search.aimAt(aim);
    const accessPoints = new Map<number, AccessPoint>();
    for (const node of piece.nodes)
      if (gapBetween(this.grid.spot(node), window, aspect) === 0) search.addStart(node, 0);
    for (const terminal of piece.terminals.map((index) => net.terminals[index])) {
      if ((terminal.single && piece.nodes.length > 0) || gapBetween(terminal, window, aspect) > 0) continue;
      for (const access of terminal.accesses)
        if (search.addStart(access.node, this.priceOf(access))) accessPoints.set(access.node, access);
    }
    const path = search.run(window, finish, net.moves ?? this.grid.moves);
    return path && { path, accessPoint: accessPoints.get(path[0]) };
  }

  private piecesOf({ terminals, accessPoints, paths }: RouteNet, sets: DisjointSets): Map<number, Piece> {
    const members = new Map<number, number>();
    const member = (node: number): number => members.get(node) ?? members.set(node, sets.add()).get(node)!;
    for (const accessPoint of accessPoints) sets.union(accessPoint.terminal, member(accessPoint.node));
    for (const path of paths) for (const node of path) sets.union(member(path[0]), member(node));
    const pieces = new Map<number, Piece>();
    terminals.forEach((_, index) => {
      const root = sets.find(index);
      if (root === index) pieces.set(root, { terminals: [], nodes: [] });
      pieces.get(root)!.terminals.push(index);
    });
    for (const [node, index] of members) pieces.get(sets.find(index))?.nodes.push(node);
    return pieces;
  }

  private priceOf(access: AccessPoint): number {
    return (access.landing ? VIA_COST : 0.01) + access.cost + this.congestion.price(access);
  }
}

/** Reads a net's wires back as a route, so that the router can keep them, and mend them where they no longer fit. */

import { append } from '../../base/collections';
import { covered, isSameBox, type Point, rect, type Shape } from '../../base/geometry';
import { portBox } from '../../db/shapes';
import type { PlacedVia, Wire, Wiring } from '../../db/wiring';
import { EAST, NORTH, UP } from './graph';
import type { Grid } from './grid';
import type { AccessPoint, Route, RouteNet } from './nets';

export interface Adoption extends Route {
  /** Whether the wiring has more than the route tells of, as that of another router may. */
  hasStrays: boolean;
  /** Whether some of it passes where no wire may go now. */
  isBlocked: boolean;
}

export function adopt({ terminals }: RouteNet, { wires, vias, patches }: Wiring, grid: Grid): Adoption {
  const { origin, pitch, layers } = grid.tracks;
  const found: Adoption = { accessPoints: [], paths: [], hasStrays: false, isBlocked: false };
  const nodeAt = (level: number, x: number, y: number): number => {
    const [column, row] = [(x - origin.x) / pitch.x, (y - origin.y) / pitch.y];
    const isWithin = column >= 0 && column < grid.columns && row >= 0 && row < grid.rows;
    return level >= 0 && isWithin && column % 1 === 0 && row % 1 === 0 ? grid.node(level, column, row) : -1;
  };
  const levelOf = (layer: number): number => layers.findIndex(({ index }) => index === layer);

  const used = new Set<Wire | PlacedVia>();
  const viasAt = new Map<number, PlacedVia[]>();
  const keyOf = (x: number, y: number): number => (x ^ Math.imul(y, 40_503)) & 0x3fffffff;
  for (const via of vias) append(viasAt, keyOf(via.x, via.y), via);
  const wireLike = (model: Wire, x: number, y: number): Wire | undefined =>
    wires.find(
      ({ layer, x0, y0, x1, y1 }) =>
        x0 === model.x0 + x &&
        y0 === model.y0 + y &&
        x1 === model.x1 + x &&
        y1 === model.y1 + y &&
        layer === model.layer,
    );
  /** The wires and the via that an access would draw, if they are all there. */
  const partsOf = ({ node, landing, lead }: AccessPoint): (Wire | PlacedVia)[] | undefined => {
    const at = grid.point(node);
    const [x, y] = [at.x + (landing?.offset.x ?? 0), at.y + (landing?.offset.y ?? 0)];
    const via = viasAt
      .get(keyOf(x, y))
      ?.find((one) => one.x === x && one.y === y && one.via.name === landing?.via.name);
    if (landing && !via) return undefined;
    const parts = landing
      ? [via, ...landing.stubs.map((stub) => wireLike(stub, at.x, at.y))]
      : (lead?.wires ?? []).map((one) => wireLike(one, 0, 0));
    return parts.every((part) => part !== undefined) ? parts : undefined;
  };
  for (const { accesses, port, single } of terminals) {
    const offers = accesses.flatMap((access) => {
      const parts = access.slot ? isSameBox(access.slot.shape, portBox(port!)!) && [] : partsOf(access);
      return parts ? [{ access, parts }] : [];
    });
    for (const { access, parts } of offers.sort((a, b) => b.parts.length - a.parts.length)) {
      if (parts.some((part) => used.has(part))) continue;
      for (const part of parts) used.add(part);
      found.accessPoints.push(lengthened(access, patches, grid));
      if (single) break;
    }
  }

  const run = (from: number, to: number, step: number, move: number): void => {
    if (from < 0 || to < 0) return void (found.hasStrays = true);
    let path = [from];
    for (let node = from; node < to; node += step) {
      if (grid.moves[node] & move) path.push(node + step);
      else {
        found.isBlocked = true;
        if (path.length > 1) found.paths.push(path);
        path = [node + step];
      }
    }
    if (path.length > 1) found.paths.push(path);
  };
  for (const one of wires) {
    if (used.has(one)) continue;
    const { layer, x0, y0, x1, y1, width, outline, extensions } = one;
    const level = width === grid.technology.layers[layer].width && !outline && !extensions ? levelOf(layer) : -1;
    run(nodeAt(level, x0, y0), nodeAt(level, x1, y1), y0 === y1 ? 1 : grid.columns, y0 === y1 ? EAST : NORTH);
  }
  for (const one of vias) {
    if (used.has(one)) continue;
    const level = layers.findIndex(({ viaUp }) => viaUp?.name === one.via.name);
    const node = (one.orientation ?? 'N') === 'N' ? nodeAt(level, one.x, one.y) : -1;
    run(node, node + grid.area, grid.area, UP);
  }
  return found;
}

/** An access claims the run of track that makes up its least area. */
function lengthened(access: AccessPoint, patches: Shape[], grid: Grid): AccessPoint {
  if (patches.length === 0) return access;
  const { index, rules } = grid.tracks.layers[grid.levelOf(access.node)];
  const { x, y }: Point = grid.point(access.node);
  const half = rules.width / 2;
  const patch = patches.find(
    (one) => one.layer === index && covered(rect(x - half, y - half, x + half, y + half), [one]),
  );
  if (!patch) return access;
  return {
    ...access,
    claims: [...new Set([...access.claims, ...grid.claims(patch).map((tile) => tile - access.node)])],
  };
}

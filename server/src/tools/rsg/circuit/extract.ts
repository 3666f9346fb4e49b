// The nets and transistors of flat masks. A well or the substrate joins nothing: it is only the bulk of what lies in it.
import { boxIndex } from '../../../base/box-index';
import { DisjointSets, groupBy, indices, sum } from '../../../base/collections';
import {
  between,
  grown,
  onLayer,
  overlap,
  type Rect,
  type Shape,
  touches,
  unionArea,
  without,
} from '../../../base/geometry';
import type { Polarity } from '../../../formats/spice/circuit';
import { conducts, type Stack, type StackLayer } from './stack';

/** A box of a conductor, on a layer of the stack. A net is known by the place of its first piece. */
export interface Piece extends Shape {
  net: number;
}

export interface Device {
  polarity: Polarity;
  gate: number;
  /** One net for each stretch of diffusion that the channel ends at; a sound transistor has two. */
  ends: number[];
  /** The place of its well in `Extraction.bodies`. */
  body: number;
  width: number;
  length: number;
  box: Rect;
}

export interface Extraction {
  pieces: Piece[];
  devices: Device[];
  /** The substrate and then each well, with the pieces that tap it. */
  bodies: Piece[][];
}

/** For each box, the first of those that it is joined to by touching. */
function islandsOf(boxes: Rect[]): number[] {
  const [sets, near] = [new DisjointSets(boxes.length), boxIndex(boxes)];
  boxes.forEach((box, k) =>
    near(box).forEach((other) => other < k && touches(box, boxes[other]) && sets.union(k, other)),
  );
  return boxes.map((_, k) => sets.find(k));
}

/** Returns what finds the items that have an area in common with a box. */
function overlapping<T extends Rect>(items: T[]): (box: Rect) => T[] {
  const near = boxIndex(items);
  return (box) => near(box).flatMap((k) => (overlap(box, items[k]) ? items[k] : []));
}

/** The shapes' layers are those of the stack. */
export function extract(shapes: Shape[], { layers }: Stack): Extraction {
  const byRole = groupBy(shapes, ({ layer }) => layers[layer].role);
  const having = (role: StackLayer['role']): Shape[] => byRole.get(role) ?? [];
  const polyOver = overlapping(having('poly'));
  const channels = having('active').flatMap((box) => polyOver(box).map((poly) => between(box, poly)));
  const pieces = shapes.flatMap((box): Piece[] => {
    const layer = layers[box.layer];
    const parts = layer.role === 'active' ? without(box, polyOver(box)) : conducts(layer) ? [box] : [];
    return parts.map((part) => ({ ...onLayer(box.layer, part), net: 0 }));
  });
  const byLayer = groupBy(indices(pieces.length), (k) => pieces[k].layer);
  const sets = new DisjointSets(pieces.length);
  for (const own of byLayer.values())
    islandsOf(own.map((k) => pieces[k])).forEach((first, k) => sets.union(own[first], own[k]));
  pieces.forEach((piece, k) => (piece.net = sets.find(k)));
  const islands = new Map(pieces.map((piece) => [piece, piece.net]));
  const finders = new Map(
    Array.from(byLayer, ([k, own]) => [layers[k].name, overlapping(own.map((at) => pieces[at]))]),
  );
  for (const cut of having('cut')) {
    const joined = layers[cut.layer].joins!.flatMap((name) => finders.get(name)?.(cut) ?? []);
    for (const { net } of joined) sets.union(net, joined[0].net);
  }
  pieces.forEach((piece, k) => (piece.net = sets.find(k)));

  const ofRole = (...roles: StackLayer['role'][]): Piece[] =>
    pieces.filter(({ layer }) => roles.includes(layers[layer].role));
  const wells = islandsOf(having('nwell'));
  const numbers = new Map([...new Set(wells)].map((first, k) => [first, k + 1]));
  const wellOver = overlapping(having('nwell').map((box, k) => ({ ...box, body: numbers.get(wells[k])! })));
  const bodyAt = (box: Rect): number => wellOver(box).at(0)?.body ?? 0;
  const [pselectOver, nselectOver] = [overlapping(having('pselect')), overlapping(having('nselect'))];
  const bodies: Piece[][] = indices(numbers.size + 1).map(() => []);
  for (const piece of ofRole('active', 'tap')) {
    const body = bodyAt(piece);
    if (layers[piece.layer].role === 'tap' || (body ? nselectOver : pselectOver)(piece).length > 0)
      bodies[body].push(piece);
  }

  const [diffusionOver, gateOver] = [overlapping(ofRole('active')), overlapping(ofRole('poly'))];
  const firsts = islandsOf(channels);
  const devices = Array.from(groupBy(indices(channels.length), (k) => firsts[k]).values(), (own): Device => {
    const boxes = own.map((k) => channels[k]);
    const edges = boxes.flatMap((box) =>
      diffusionOver(grown(box, 1)).flatMap((piece) =>
        touches(box, piece) ? { piece, strip: stripBetween(box, piece) } : [],
      ),
    );
    const sides = [...groupBy(edges, ({ piece }) => islands.get(piece)).values()];
    // Diffusion that leads round the channel's end is both its source and its drain.
    const width = sum(sides, (side) => unionArea(side.map(({ strip }) => strip))) / 2;
    const isLooped = sides.length === 1 && new Set(islandsOf(sides[0].map(({ strip }) => strip))).size === 2;
    const [box] = boxes;
    return {
      polarity: bodyAt(box) ? 'p' : 'n',
      gate: gateOver(box)[0].net,
      ends: (isLooped ? [sides[0], sides[0]] : sides).map(([{ piece }]) => piece.net),
      body: bodyAt(box),
      width,
      length: width && unionArea(boxes) / width,
      box,
    };
  });
  return { pieces, devices, bodies };
}

/** The edge that two boxes share, one unit thick, so that its area is its length. */
function stripBetween(a: Rect, b: Rect): Rect {
  const { x0, y0, x1, y1 } = between(a, b);
  return { x0, y0, x1: Math.max(x1, x0 + 1), y1: Math.max(y1, y0 + 1) };
}

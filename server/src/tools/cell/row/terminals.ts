import { indices } from '../../../base/collections';
import { bounds, covered, moved, onLayer, type Rect, rect, type Shape } from '../../../base/geometry';
import type { RowSpec } from './fingers';
import { type Floor, isByStep, type Junction } from './floor';
import { BLOCKED, FREE, type Lattice } from './lattice';

export const NO_PIECE = -1;

/** What a net must reach. A node is a point on a level. */
export interface Terminal {
  role: 'rail' | 'junction' | 'gate' | 'pin';
  /** Each node where a wire may end, and the piece that must then be drawn. */
  ways: { node: number; piece: number }[];
  box: Rect;
}

export interface RowNet {
  net: number;
  fixed: Shape[];
  terminals: Terminal[];
  /** A supply or a port, whose current must not pass through poly. */
  isStrong: boolean;
}

/** Enters the floor in the lattice, and lists what each net must join. */
export function netsOf({ style, circuit, supplies, pins }: RowSpec, floor: Floor, lattice: Lattice): RowNet[] {
  const { lines, points, owner, kinds } = lattice;
  const { width, diffusions, stems, junctions } = floor;
  const fixed = circuit.nets.map((_, net) => stems.flatMap((stem) => (stem.net === net ? stem.shapes : [])));
  for (const supply of ['ground', 'power'] as const) fixed[supplies[supply]].push(...style.rail(supply, width));
  fixed.forEach((shapes, net) => shapes.forEach((s) => lattice.fix(s, net)));
  for (const one of [...diffusions.n, ...diffusions.p]) lattice.fix(onLayer(style.active, one), BLOCKED);
  const onlyPolyCuts = style.layers.map((_, layer) => Number(layer === style.polyCut));
  for (const one of style.keepOuts(diffusions, width)) lattice.fix(onLayer(style.polyCut, one), BLOCKED, onlyPolyCuts);

  const all = indices(points);
  const within = ({ x0, y0, x1, y1 }: Rect): number[] =>
    all.filter(
      (point) => lattice.x(point) >= x0 && lattice.x(point) <= x1 && lattice.y(point) >= y0 && lattice.y(point) <= y1,
    );
  const plain = (role: Terminal['role'], level: number, box: Rect): Terminal => ({
    role,
    box,
    ways: within(box).map((point) => ({ node: level * points + point, piece: NO_PIECE })),
  });
  const waysOf = (
    role: string,
    net: number,
    among: number[],
    fits: (form: number, point: number) => boolean,
  ): Terminal['ways'] =>
    indices(kinds.length)
      .filter((k) => kinds[k].role === role)
      .flatMap((k, form) =>
        among
          .filter((point) => [FREE, net].includes(owner[k * points + point]) && fits(form, point))
          .map((point) => ({ node: kinds[k].level * points + point, piece: k * points + point })),
      );
  const channels = floor.channels.map(({ box }) => box);
  const contactOn = ({ net, boxes }: Junction): Terminal => {
    const box = bounds(boxes);
    const fits = (form: number, point: number): boolean => {
      const [cut, pad] = style.contacts[form].map((s) => moved(s, lattice.x(point), lattice.y(point)));
      const { toCut } = style.gate;
      const isClear = (gate: Rect): boolean =>
        gate.x0 - cut.x1 >= toCut || cut.x0 - gate.x1 >= toCut || gate.y0 > box.y1 || gate.y1 < box.y0;
      return covered(pad, [...boxes, ...channels]) && channels.every(isClear) && !isByStep(style, floor, cut);
    };
    return { role: 'junction', box, ways: waysOf('contact', net, within(box), fits) };
  };
  const { pinGrid, site } = style;
  const isOnGrid = (_: number, point: number): boolean =>
    !pinGrid || [lattice.x(point), lattice.y(point)].every((at) => at % pinGrid.pitch === pinGrid.offset);

  return fixed.map((shapes, net) => {
    const y = net === supplies.ground ? 0 : net === supplies.power ? site.height : undefined;
    const terminals = [
      ...(y === undefined ? [] : [plain('rail', 1, rect(0, y, lattice.x(lines - 1), y))]),
      ...junctions.filter((one) => one.net === net).map(contactOn),
      ...stems.filter((one) => one.net === net).map(({ x, low, high }) => plain('gate', 0, rect(x, low, x, high))),
    ];
    if (pins.includes(net))
      terminals.push({ role: 'pin', box: rect(0, 0, width, site.height), ways: waysOf('landing', net, all, isOnGrid) });
    const isStrong = y !== undefined || pins.includes(net);
    return { net, fixed: shapes, terminals: terminals.length > 1 || pins.includes(net) ? terminals : [], isStrong };
  });
}

import { Random } from '../../../server/src/base/random';
import { assembled, sampleOf } from './samples';

/** Lambdas between the nodes of a tile: room for any rule of `scmos`. */
const STEP = 24;

/**
 * A random tile of wires, contacts, transistors and wells on a loose grid, with overlays that add some more.
 * Tiles repeat by moving, by mirroring, or by quarter turns, and wires run on into the next.
 */
export function randomTile(seed: number) {
  const random = new Random(seed);
  const chance = (share: number) => random.next() < share;
  const upTo = (count: number) => random.below(count);
  const turns = seed % 5 === 4;
  const columns = 2 + upTo(2);
  const rows = turns ? columns : 2 + upTo(2);
  const [width, height] = [columns * STEP, rows * STEP];
  const mirrored = [!turns && chance(0.4), !turns && chance(0.5)];
  const cells: Record<string, string[]> = { tile: [] };
  const box = (layer: string, x0: number, y0: number, x1: number, y1: number) => `${layer} ${x0} ${y0} ${x1} ${y1}`;
  const square = (layer: string, x: number, y: number, half: number) =>
    box(layer, x - half, y - half, x + half, y + half);
  const add = (parts: string[], mayOverlay = false) => {
    const count = Object.keys(cells).length;
    if (mayOverlay && count < 4 && chance(0.4)) cells[`mask${count}`] = parts;
    else cells.tile.push(...parts);
  };
  const wellFrom = turns || chance(0.3) ? height : (rows - 1) * STEP;
  add([box('CSN', 0, 0, width, wellFrom)]);
  if (wellFrom < height) add([box('CSP', 0, wellFrom, width, height), box('CWN', 0, wellFrom, width, height)]);

  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      const [x, y] = [STEP * (column + 0.5), STEP * (row + 0.5)];
      const wire = (layer: string, along: number) => {
        const [low, high] = [2 - upTo(2), 2 + upTo(2)];
        const [at, size] = along === 0 ? [x, width] : [y, height];
        const spans =
          at + STEP < size
            ? [[at, at + STEP]]
            : turns
              ? []
              : [
                  [at, size],
                  [0, STEP / 2],
                ];
        for (const [from, to] of spans)
          add([along === 0 ? box(layer, from, y - 2, to, y + low) : box(layer, x - 2, from, x + high, to)]);
      };
      add([square('CM1', x, y, 3), square('CM2', x, y, 3), `CM1 ${x} ${y} n${column}_${row}`]);
      if (chance(0.35)) wire('CM1', 0);
      if (chance(0.2)) wire('CM1', 1);
      if (chance(0.5)) wire('CM2', 1);
      if (chance(0.15)) wire('CM2', 0);
      if (chance(0.4)) add([square('CV1', x, y, 1)], true);
      if (column % 2 === 1) continue;
      const gate = x + STEP / 2;
      if (column + 1 < columns && chance(0.6)) {
        const half = 2 + upTo(3);
        add([box('CPG', gate - 1, y - 8, gate + 1 + upTo(2), y + 8)]);
        add(
          [box('CAA', x - 2, y - half, x + STEP + 2, y + half), square('CCA', x, y, 1), square('CCA', x + STEP, y, 1)],
          true,
        );
      } else if (column + 1 < columns) {
        add([
          square('CPG', x, y, 2),
          square('CCP', x, y, 1),
          box('CPG', x, y - 1, gate, y + 1),
          box('CPG', gate - 1, y - 8, gate + 1, y + 8),
        ]);
      }
      if (column + 1 < columns && row + 1 < rows && chance(0.7))
        add([box('CPG', gate - 1, y + 8, gate + 1, y + STEP - 8)]);
    }
  }
  const masks = Object.keys(cells).slice(1);
  const interfaces = [
    ...(mirrored[0] ? [`tile tile 1 FN ${2 * width} 0`, 'tile tile 3 FN 0 0'] : [`tile tile 1 N ${width} 0`]),
    ...(mirrored[1] ? [`tile tile 2 FS 0 ${2 * height}`, 'tile tile 4 FS 0 0'] : [`tile tile 2 N 0 ${height}`]),
    ...(turns ? [`tile tile 5 W ${2 * width} 0`] : []),
    ...masks.map((name) => `tile ${name} 1 N 0 0`),
  ];

  /** An array from this sample or from one made of it. */
  const array = (cif: string, across: number, up: number) => {
    const choices = new Random(seed + across);
    const index = (axis: number, k: number) => axis + 1 + (mirrored[axis] && k % 2 === 0 ? 2 : 0);
    return assembled(cif, 'tile', (root, put) => {
      for (let row = 0, first = root; row < up; row++) {
        if (row > 0) first = put(first, 'tile', index(1, row));
        for (let column = 0, tile = first; column < across; column++) {
          if (column > 0) tile = put(tile, 'tile', index(0, column));
          for (const name of masks) if (choices.next() < 0.6) put(tile, name, 1);
          if (turns && column === across - 1) put(tile, 'tile', 5);
        }
      }
    });
  };
  return { sample: sampleOf(cells, interfaces), array };
}

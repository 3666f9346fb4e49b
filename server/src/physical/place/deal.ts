import { indices, sum } from '../../base/collections';

/**
 * Deals blocks of cells into rows, from the left. A block keeps its order across the rows, and makes up for the
 * rounding of the blocks before it, so that no row ever falls more than a cell behind.
 */
export function dealEvenly(blocks: number[][], rowCount: number, width: (cell: number) => number): number[][] {
  const rows = indices(rowCount).map((): number[] => []);
  const fills = new Float64Array(rowCount);
  let dealt = 0;
  for (const cells of blocks) {
    dealt += sum(cells, width);
    let row = 0;
    let before = fills[0];
    for (const cell of cells) {
      while (row < rowCount - 1 && before + width(cell) / 2 > ((row + 1) * dealt) / rowCount) before += fills[++row];
      rows[row].push(cell);
      fills[row] += width(cell);
      before += width(cell);
    }
  }
  return rows;
}

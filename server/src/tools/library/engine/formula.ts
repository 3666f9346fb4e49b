import { indices, minBy, sum } from '../../../base/collections';

/** By row, in which the first variable is the lowest bit: 0, 1, or nothing where either will do. */
export type Table = (number | undefined)[];

/** The variables in `mask` have the values in `bits`. */
interface Cube {
  mask: number;
  bits: number;
}

/** A short expression for a table, which Liberty and Verilog both read. */
export function formulaOf(table: Table, names: string[]): string {
  const rows = indices(2 ** names.length);
  const [zeros, ones] = [0, 1].map((value) => rows.filter((row) => table[row] === value));
  if (zeros.length === 0 || ones.length === 0) return ones.length === 0 ? '0' : '1';
  const [onCover, offCover] = [coverOf(ones, zeros, names.length), coverOf(zeros, ones, names.length)];
  const written = (cubes: Cube[], isDual: boolean): string => {
    const terms = cubes.map(({ mask, bits }) =>
      names.flatMap((name, k) => ((mask >> k) & 1 ? `${Boolean((bits >> k) & 1) === isDual ? '!' : ''}${name}` : [])),
    );
    const [inner, outer] = isDual ? [' | ', ' & '] : [' & ', ' | '];
    return terms
      .map((term) => (term.length > 1 && terms.length > 1 ? `(${term.join(inner)})` : term.join(inner)))
      .join(outer);
  };
  const forms = [
    written(onCover, false),
    `!(${written(offCover, false)})`,
    written(offCover, true),
    `!(${written(onCover, true)})`,
  ];
  const support = indices(names.length).filter((k) => onCover.some(({ mask }) => (mask >> k) & 1));
  const parity = (row: number): number => (sum(support, (k) => (row >> k) & 1) + table[row]!) & 1;
  if (support.length > 1 && [...zeros, ...ones].every((row) => parity(row) === parity(zeros[0]))) {
    const odd = support.map((k) => names[k]).join(' ^ ');
    return parity(zeros[0]) ? `!(${odd})` : odd;
  }
  return minBy(forms, (form) => form.replace(/[^&|!]/g, '').length)!;
}

/** Grows each wanted row into a cube that meets no barred one, and drops the cubes that the others make needless. */
function coverOf(wanted: number[], barred: number[], variables: number): Cube[] {
  const holds = ({ mask, bits }: Cube, row: number): boolean => (row & mask) === bits;
  let cubes: Cube[] = [];
  for (const row of wanted) {
    if (cubes.some((cube) => holds(cube, row))) continue;
    let mask = 2 ** variables - 1;
    for (let k = variables - 1; k >= 0; k--) {
      const wider = mask & ~(1 << k);
      if (!barred.some((other) => (other & wider) === (row & wider))) mask = wider;
    }
    cubes.push({ mask, bits: row & mask });
  }
  for (const cube of cubes.toReversed()) {
    const others = cubes.filter((other) => other !== cube);
    if (wanted.every((row) => others.some((other) => holds(other, row)))) cubes = others;
  }
  const lowest = ({ mask }: Cube): number => mask & -mask;
  return cubes.sort((a, b) => lowest(a) - lowest(b));
}

/** Functions of up to five inputs, each as the 32 bits of its truth table. The first input is the lowest bit of a row. */

export const MOST_INPUTS = 5;
export const INPUTS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000].map((table) => table | 0);

/** A cell's table, applied to the functions at its inputs. */
export function applied(table: number, inputs: number[]): number {
  let result = 0;
  for (let row = 0; row < 1 << inputs.length; row++)
    if ((table >>> row) & 1) result |= inputs.reduce((term, input, k) => term & ((row >> k) & 1 ? input : ~input), -1);
  return result;
}

/** What is left of a function while one input is held at a level. */
export function cofactor(table: number, input: number, level: number): number {
  const kept = table & (level ? INPUTS[input] : ~INPUTS[input]);
  return kept | (level ? kept >>> (1 << input) : kept << (1 << input));
}

export function supportOf(table: number): number[] {
  return [0, 1, 2, 3, 4].filter((input) => cofactor(table, input, 0) !== cofactor(table, input, 1));
}

/**
 * Where some inputs act only through one function of them: that function, and what remains when it takes the place of
 * the first of those inputs.
 */
export function decomposed(table: number, bound: number[]): { inner: number; outer: number } | undefined {
  const columns = bound.reduce(
    (all, input) => [0, 1].flatMap((level) => all.map((one) => cofactor(one, input, level))),
    [table],
  );
  const other = columns.find((column) => column !== columns[0]);
  if (other === undefined || columns.some((column) => column !== columns[0] && column !== other)) return undefined;
  const rows = columns.reduce((bits, column, row) => bits | (Number(column === other) << row), 0);
  const place = INPUTS[bound[0]];
  return {
    inner: applied(
      rows,
      bound.map((input) => INPUTS[input]),
    ),
    outer: (other & place) | (columns[0] & ~place),
  };
}

export function inverted(table: number, input: number): number {
  return (cofactor(table, input, 0) & INPUTS[input]) | (cofactor(table, input, 1) & ~INPUTS[input]);
}

/** A Boolean function of up to `names.length` inputs: bit `m` of the table is its value for the assignment `m`. */
export function truthTable(expression: string, names: string[]): bigint | undefined {
  const tokens = expression.match(/[\w.]+(?:\[\d+\])?|\S/g) ?? [];
  if (tokens.length > 1000) return undefined;
  const size = 1 << names.length;
  const all = (1n << BigInt(size)) - 1n;
  let at = 0;
  let valid = true;

  const variable = (index: number): bigint => {
    let table = 0n;
    for (let row = 0; row < size; row++) if ((row >> index) & 1) table |= 1n << BigInt(row);
    return table;
  };
  const take = (...symbols: string[]): boolean => symbols.includes(tokens[at]) && ++at > 0;
  const factor = (): bigint => {
    if (take('!', '~')) return all ^ factor();
    let table = 0n;
    if (take('(')) {
      table = or();
      valid &&= take(')');
    } else if (take('1')) table = all;
    else if (!take('0')) {
      const index = names.indexOf(tokens[at++]);
      if (index < 0) valid = false;
      else table = variable(index);
    }
    while (take("'")) table ^= all;
    return table;
  };
  const xor = (): bigint => {
    let table = factor();
    while (take('^')) table ^= factor();
    return table;
  };
  const and = (): bigint => {
    let table = xor();
    // Two operands side by side are an AND as well.
    while (take('&', '*') || /^[\w(!~]/.test(tokens[at] ?? '')) table &= xor();
    return table;
  };
  const or = (): bigint => {
    let table = and();
    while (take('|', '+')) table |= and();
    return table;
  };
  const table = or();
  return valid && at === tokens.length ? table : undefined;
}

import { Random } from '../../../server/src/base/random';

/**
 * A seeded function of loops, branches and jumps, both as a SystemVerilog module and as JavaScript. The two languages
 * spell these nearly alike, so JavaScript can judge what Icarus Verilog cannot run.
 */
export function randomJumps(seed: number) {
  const random = new Random(seed);
  const pick = (list) => list[random.below(list.length)];
  let loops = 0;
  const value = (counters) =>
    `(${pick(['u', 'v', 'a', ...counters])} ${pick([...'+-^'])} ${pick(['b', 'u', random.below(9)])}) & 255`;
  const test = (counters) =>
    counters.length > 0 && random.below(4) === 0
      ? `${pick(counters)} == ${random.below(3)}`
      : `(${pick([...'uvab'])} >> ${pick([random.below(8), ...counters])}) & 1`;
  const block = (depth, counters) =>
    `{ ${Array.from({ length: 1 + random.below(3) }, () => statement(depth - 1, counters)).join(' ')} }`;
  const jump = (counters) =>
    pick([`return ${value(counters)};`, ...(counters.length > 0 ? ['break;', 'continue;'] : [])]);
  function statement(depth, counters) {
    const kind = depth > 0 ? random.below(9) : random.below(3);
    if (kind < 2) return `${pick([...'uv'])} = ${value(counters)};`;
    if (kind === 2) return `if (${test(counters)}) ${jump(counters)}`;
    if (kind === 3) return `if (${test(counters)}) { v = ${value(counters)}; ${jump(counters)} }`;
    if (kind < 7) {
      const arms = Array.from({ length: kind - 3 }, () => `if (${test(counters)}) ${block(depth, counters)}`);
      return [...arms, ...(random.below(2) ? [random.below(3) ? block(depth, counters) : jump(counters)] : [])].join(
        ' else ',
      );
    }
    const i = `i${loops++}`;
    return `for (${i} = 0; ${i} < 3; ${i}++) ${block(depth, [...counters, i])} u = (u + ${i}) & 255;`;
  }
  const body = `u = a; v = b; ${block(4, [])} return (u + 3 * v) & 255;`;
  const locals = ['u', 'v', ...Array.from({ length: loops }, (_, k) => `i${k}`)];
  return {
    verilog: `module m(input [7:0] a, b, output [7:0] y);
      function automatic [7:0] f(input [7:0] a, b); integer ${locals};
        ${body.replaceAll('{', 'begin').replaceAll('}', 'end')}
      endfunction
      assign y = f(a, b);
    endmodule`,
    run: new Function('a', 'b', `let ${locals}; ${body}`),
  };
}

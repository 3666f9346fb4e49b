import { Random } from '../../server/src/base/random';

export const repeat = (count: number, line: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => line(k)).join('\n');

/** Shuffles a module's body, so that nothing can be told from the order of its lines. */
export function shuffled(body: string, seed = 1) {
  const random = new Random(seed);
  return body
    .split('\n')
    .map((line) => ({ line, key: random.next() }))
    .sort((a, b) => a.key - b.key)
    .map(({ line }) => line)
    .join('\n');
}

/** The gates of a ripple adder, one a line. Instance names end in the bit that they serve. */
export function adderBody(width: number, net: (bus: string, bit: number) => string, prefix = '') {
  const inner = (name, k) => `${prefix}${name}${(k * 7 + 3) % 101}w`;
  return repeat(width, (k) =>
    [
      `xor ${prefix}p${k} (${inner('p', k)}, ${net('a', k)}, ${net('b', k)});`,
      `xor ${prefix}sum${k} (${net('s', k)}, ${inner('p', k)}, ${k ? inner('c', k) : 'cin'});`,
      `nand ${prefix}g${k} (${inner('g', k)}, ${net('a', k)}, ${net('b', k)});`,
      `nand ${prefix}t${k} (${inner('t', k)}, ${inner('p', k)}, ${k ? inner('c', k) : 'cin'});`,
      `nand ${prefix}c${k} (${k + 1 < width ? inner('c', k + 1) : `${prefix}cout`}, ${inner('g', k)}, ${inner('t', k)});`,
    ].join('\n'),
  );
}

/** Stages of a multiplexer, a ripple adder and a register: four cells a bit. */
export const pipeline = (bits: number, stages: number) => `
module stage (input clk, pick, input [${bits - 1}:0] a, output [${bits - 1}:0] y);
  wire [${bits}:0] c;
  wire [${bits - 1}:0] m, n, s;
  assign c[0] = pick;
  sw_inv i[${bits - 1}:0] (n, y);
  sw_mux2 x[${bits - 1}:0] (m, y, n, pick);
  sw_fa f[${bits - 1}:0] (s, c[${bits}:1], a, m, c[${bits - 1}:0]);
  sw_dff r[${bits - 1}:0] (y, s, clk);
endmodule
module pipeline (input clk, input [${stages - 1}:0] pick, input [${bits - 1}:0] w0, output [${bits - 1}:0] w${stages});
${repeat(stages - 1, (k) => `wire [${bits - 1}:0] w${k + 1};`)}
${repeat(stages, (k) => `stage s${k} (clk, pick[${k}], w${k}, w${k + 1});`)}
endmodule`;

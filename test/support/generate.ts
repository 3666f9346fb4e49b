import { Random } from '../../server/src/model/random';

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

/** Random gates with flip-flops, constants, open outputs and ports that touch no cell. */
export function randomNetlist(seed: number, size: number) {
  const random = new Random(seed);
  const nets = ['i[0]', 'i[1]', 'i[2]', 'i[3]', "1'b0", "1'b1"];
  const pick = () => nets[Math.max(random.below(nets.length), random.below(nets.length))];
  const body = repeat(size, (k) => {
    const kind = ['nand', 'nor', 'xor', 'not', 'sw_dff', 'sw_fa', 'and'][random.below(7)];
    const inputs =
      kind === 'not'
        ? [pick()]
        : kind === 'sw_dff'
          ? [pick(), 'clk']
          : kind === 'sw_fa'
            ? ['', pick(), pick(), pick()]
            : repeat(2 + random.below(3), pick).split('\n');
    nets.push(`n${k}`);
    return `${kind} g${k} (n${k}, ${inputs.join(', ')});`;
  });
  return `module r (input clk, unused, input [3:0] i, output [5:0] o);\n${body}\nassign o = {1'b0, 1'b1, i[2], n0, n${size - 1}, n${size - 1}};\nendmodule\n`;
}

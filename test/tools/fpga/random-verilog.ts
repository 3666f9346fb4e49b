import { Random } from '../../../server/src/base/random';

const BINARY = '+ + + - - - * & | ^ ~^ == != < <= > >= << >> <<< >>> && ||'.split(' ');
const UNARY = '~ ~ - + ! & | ^ ~& ~| ~^'.split(' ');

/** A seeded module of random expressions and clocked statements, over words of mixed widths, signs and ranges. */
export function randomModule(seed: number, { outputs = 6, depth = 3, widest = 14, lowest = -3 } = {}) {
  const random = new Random(seed);
  const pick = (list) => list[random.below(list.length)];
  const perhaps = (open, text, close) => (random.below(2) ? open + text + close : text);
  const word = (name) => {
    const width = random.below(5) === 0 ? 1 + random.below(3) : 1 + random.below(widest);
    const low = random.below(4) === 0 ? lowest + random.below(7) : 0;
    const rising = random.below(6) === 0;
    const range = rising ? `[${low}:${low + width - 1}]` : `[${low + width - 1}:${low}]`;
    return { name, width, low, rising, declared: `${random.below(5) < 2 ? 'signed ' : ''}${range} ${name}` };
  };
  const words = (prefix, count) => Array.from({ length: count }, (_, i) => word(prefix + i));
  const [inputs, registers, wires] = [words('i', 5), words('r', 3), words('o', outputs)];
  const known = [...inputs, ...registers];

  const sized = (width = 1 + random.below(widest)) =>
    `${width}'${pick(['', 's'])}d${random.below(2 ** Math.min(width, 30))}`;
  const select = ({ name, width, low, rising }) => {
    const [a, b] = [low + random.below(width), low + random.below(width)].sort((x, y) => (rising ? x - y : y - x));
    // Icarus 11 keeps a word's sign through a select of all its bits, against the standard.
    if (Math.abs(a - b) + 1 === width) return name;
    return a === b ? `${name}[${a}]` : `${name}[${a}:${b}]`;
  };
  const variableSelect = ({ name, width }) => {
    const index = pick(inputs);
    const start = index.width <= 4 ? index.name : select({ ...index, width: 5 });
    return random.below(2)
      ? `${name}[${start}]`
      : `${name}[${start} ${pick(['+:', '-:'])} ${1 + random.below(Math.min(width, 4))}]`;
  };
  // An unsized number may not stand in a concatenation.
  const expression = (levels, isPart = false) => {
    const inner = (part = isPart) => expression(levels - 1 - random.below(2), part);
    if (levels <= 0) {
      const kind = random.below(12);
      if (kind < 2) return kind === 0 || isPart ? sized() : String(random.below(40));
      return kind < 4 ? select(pick(known)) : pick(known).name;
    }
    const kind = random.below(20);
    if (kind < 12) return perhaps('(', `${inner()} ${pick(BINARY)} ${inner()}`, ')');
    if (kind < 14) return perhaps('(', `${pick(UNARY)}${levels > 1 ? `(${inner()})` : inner()}`, ')');
    if (kind < 17) return perhaps('(', `${inner()} ? ${inner()} : ${inner()}`, ')');
    if (kind < 18) return `${pick(['$signed', '$unsigned'])}(${inner()})`;
    return random.below(3) ? `{${inner(true)}, ${inner(true)}}` : `{${1 + random.below(3)}{${inner(true)}}}`;
  };
  const statement = (levels, target) => {
    const inner = () => statement(levels - 1, target);
    const kind = levels > 0 ? random.below(6) : 5;
    if (kind === 0) return `if (${expression(1)}) ${perhaps('begin ', inner(), ' end')}`;
    if (kind === 1) return `if (${expression(1)}) ${perhaps('begin ', inner(), ' end')} else ${inner()}`;
    if (kind === 2) return `begin ${inner()} ${inner()} end`;
    if (kind === 3) {
      const labels = pick([
        ['0', '1, 2', '3'],
        ['0', '1', '-1', '-2'],
        ["3'b1?0", "2'sb?1", sized(2)],
      ]);
      const narrow = () => perhaps('$signed(', `{|${pick(known).name}, ^${pick(known).name}}`, ')');
      const subject = random.below(2)
        ? select(pick(known))
        : `${pick(['', '', '~', '-'])}${narrow()} ${pick(BINARY)} ${narrow()}`;
      const arms = labels.map((label) => `${label}: ${inner()}`).join(' ');
      return `casez (${subject}) ${arms} ${random.below(2) ? `default: ${inner()}` : ''} endcase`;
    }
    const place = pick([target.name, target.name, target.name, select(target), variableSelect(target)]);
    return `${place} <= ${random.below(6) ? expression(depth - 1) : sized()};`;
  };

  const assigns = wires.map((wire, i) => {
    // A select that falls outside its word gives x, which must not spread.
    const isSelect = i === outputs - 1;
    const text = `  assign ${wire.name} = ${isSelect ? variableSelect(pick(known)) : expression(depth)};`;
    if (!isSelect) known.push(wire);
    return text;
  });
  const blocks = registers.map((register) =>
    random.below(4)
      ? `  always @(posedge clk) ${statement(depth, register)}`
      : `  always @(posedge clk or negedge rst_n) if (!rst_n) ${register.name} <= ${sized()}; else ${statement(depth, register)}`,
  );
  const ports = [
    'input clk, rst_n',
    ...inputs.map(({ declared }) => `input ${declared}`),
    ...wires.map(({ declared }) => `output ${declared}`),
    ...registers.map(({ declared }) => `output reg ${declared} = ${random.below(2) ? 0 : sized()}`),
  ];
  return `module random${seed}(\n  ${ports.join(',\n  ')});\n${[...assigns, ...blocks].join('\n')}\nendmodule\n`;
}

/** A module of this many 8-bit operators: registers, sums, logic and choices, each reading recent words. */
export function longModule(operators: number) {
  const random = new Random(operators);
  const names = ['a', 'b'];
  const recent = () => names[names.length - 1 - random.below(Math.min(names.length, 6))];
  const lines = [];
  for (let i = 0; i < operators / 4; i++) {
    const last = names.at(-1);
    const value = [
      `(${last} + ${recent()}) ^ (${recent()} & ${recent()} | b)`,
      `${last} < a ? ${recent()} - b : ${recent()} ^ a`,
      `(${last} ^ ${recent()} << 1) + ${recent()} - (a | ${recent()})`,
    ][random.below(3)];
    lines.push(
      i % 8 === 7 ? `reg [7:0] w${i} = 0; always @(posedge clk) w${i} <= ${value};` : `wire [7:0] w${i} = ${value};`,
    );
    names.push(`w${i}`);
  }
  return `module long(input clk, input [7:0] a, b, output [7:0] y);\n${lines.join('\n')}\nassign y = ${names.at(-1)};\nendmodule\n`;
}

import fc from 'fast-check';

const oneOf = (...texts) => fc.constantFrom(...texts);
const maybe = (part) => fc.oneof(fc.constant(''), part);
const list = (part, maxLength = 3) => fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(', '));
/** A template whose parts are arbitraries. */
const text = (fixed, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: fixed }, ...values));

const name = oneOf('a', 'b1', '_n$2', '\\q[3] ', '\\größe/x.y\t', '\\wire ');
const number = oneOf('0', '12', "1'b1", "4 'h F", "8'sd2_0", "3'b1xz", "'hff", "'1", '"ab"');
const range = text`[${oneOf(0, 3, 'W - 1', -2)}:${oneOf(0, 7)}]`;
const reference = text`${name}${oneOf('', '', '[2]', ' [3:1]', '[i +: 2]', '[7 -: W]', '[1][0]', '[1].t')}`;
const BINARY = '& | ^ ~^ && || + - * << >>> == <='.split(' ');
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    reference,
    number,
    text`{${list(tie('expression'))}}`,
    text`{2{${list(tie('expression'))}}}`,
    text`${oneOf('~', '!', '~&', '-')}(${tie('expression')})`,
    text`${tie('expression')} ${oneOf(...BINARY)} ${tie('expression')}`,
    text`(${tie('expression')} ? ${tie('expression')} : ${tie('expression')})`,
  ),
}));
const constant = expression.map((written) => written.replaceAll('].t', ']'));
const gap = oneOf(' ', ' ', '\n  ', '\t', '\r\n', ' /* ; */ ', ' // endmodule\n');
const named = (value) => list(text`.${name}(${value})`);
const connections = fc.oneof(
  named(reference),
  named(maybe(expression)),
  text`${expression}, ${list(maybe(expression))}`,
);

const structural = fc.oneof(
  text`${oneOf('wire', 'tri', 'supply0', 'reg', 'logic')}${oneOf('', ' signed')}${gap}${maybe(range)}${list(text`${name}${maybe(range)}`)};`,
  text`wire ${range}${maybe(range)} ${name} = ${expression};`,
  text`assign${gap}${oneOf('', '#1 ')}${list(text`${reference} =${gap}${expression}`)};`,
  text`${oneOf('parameter', 'localparam', 'parameter signed')} ${maybe(range)} ${list(text`${name} = ${constant}`)};`,
  text`defparam ${name}.${name} = ${number};`,
  text`CELL ${name}${gap}(${named(oneOf('a', 'a[3]', '\\q[3] '))});`,
  text`${name} ${maybe(text`#(${fc.oneof(named(number), list(number))}) `)}${list(text`${name}${maybe(range)}${gap}(${connections})`, 2)};`,
  text`${oneOf('nand', 'or', 'xnor')}${gap}${oneOf('', '#2 ', '(weak0, pull1) ')}${maybe(name)}(${reference}, ${list(expression)});`,
);
const beyond = fc.oneof(
  text`parameter integer P = ${expression};`,
  text`if (P) ${structural} else begin : g ${structural} ${structural} end : g`,
  text`for (i = 0; i < 2; i = i + 1) ${structural}`,
  text`generate ${structural} case (P) 1: ${structural} default: ${structural} endcase endgenerate`,
  text`always @(*) if (a) b1 = ${expression}; else begin b1 = 0; b1 = 1; end`,
  text`function f; input x; reg t; f = x; endfunction`,
);
const port = text`${oneOf('input', 'output reg', 'inout wire signed')}${gap}${maybe(range)}${list(name)}`;
const header = fc.oneof(
  oneOf('module m;', 'module m ();'),
  text`module m ${maybe(text`#(parameter ${maybe(range)} W = ${number}, V = 2, localparam U = W)`)} (${list(port)});`,
  text`module m (${list(name)});${gap}${port};`,
);
const body = (item) => fc.array(text`${gap}${item}`, { maxLength: 6 }).map((items) => items.join(''));

/** Modules that are sound in syntax, though they mean nothing. */
export const structuralModule = text`${header}${body(structural)}${gap}endmodule`;
export const mixedModule = text`${header}${body(structural)} ${beyond}${body(fc.oneof(structural, beyond))}${gap}endmodule`;

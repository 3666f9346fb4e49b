/** Designs that take RAM blocks or multiplier blocks, with how many of each. */

const ram = (width: number, addressBits: number, body: string, more = '') => `
  module m(input clk, we, re, input [3:0] lanes, input [${addressBits - 1}:0] p, q, input [${width - 1}:0] d, output reg [${width - 1}:0] y);
    reg [${width - 1}:0] words [0:${2 ** addressBits - 1}];
    // Few addresses, in all the lanes of a block, so that words are read back and reads meet writes.
    wire [${addressBits - 1}:0] w = p & ${(2 ** addressBits - 1) & 0x703}, r = lanes[0] ? q : q & ${(2 ** addressBits - 1) & 0x703};
    ${more}
    ${body}
  endmodule`;
const filled = (words: number) =>
  `integer i; initial for (i = 0; i < ${words}; i = i + 1) words[i] = i * i * 37 + (i >> 3) + (i >> 8);`;
const OLD = 'always @(posedge clk) begin if (we) words[w] <= d; if (re) y <= words[r]; end';

export const WITH_BLOCKS = {
  'a RAM of 512 by 8 that reads the old word': { rams: 1, text: ram(8, 9, OLD, filled(512)) },
  'a RAM of 1,024 by 4': { rams: 1, text: ram(4, 10, OLD, filled(1024)) },
  'a RAM of 2,048 by 2 on the falling edge': {
    rams: 1,
    text: ram(2, 11, OLD.replace('posedge', 'negedge'), filled(2048)),
  },
  'a RAM with byte lanes that reads the new word': {
    rams: 2,
    text: ram(
      32,
      6,
      `reg [5:0] held; always @* y = words[held];
      always @(posedge clk) begin
        held <= r;
        for (i = 0; i < 4; i = i + 1) if (lanes[i] ^ we) words[w][8*i +: 8] <= d[8*i +: 8];
      end`,
      filled(64),
    ),
  },
  'a ROM in a submodule, with a reset of its output': {
    rams: 1,
    text: `${ram(12, 8, 'always @(posedge clk) y <= we & re ? 5 : words[q];', filled(256)).replace('module m', 'module rom')}
      module m(input clk, we, re, input [7:0] q, output [11:0] y); rom rom(clk, we, re, 4'b0, q, q, 12'b0, y); endmodule`,
  },
  'products of either sign, and wider than a block': {
    multipliers: 7,
    text: `module m(input clk, input [15:0] a, b, output reg [31:0] u, s, x, output reg [43:0] w, output reg [18:0] k);
      always @(posedge clk) begin
        u <= a * b;
        s <= $signed(a) * $signed(b[11:0]);
        x <= $signed(a) * $signed({1'b0, b[14:0], a[0]});
        w <= $signed({a[7:0], b}) * $signed({b[3:0], a});
        k <= a * 5;
      end endmodule`,
  },
  'more products than there are blocks': {
    multipliers: 8,
    text: `module m(input clk, input [15:0] a, b, output reg [19:0] y);
      reg [19:0] total; integer i;
      always @* begin total = 0; for (i = 0; i < 10; i = i + 1) total = total + a[i +: 6] * b[9 - i +: 5]; end
      always @(posedge clk) y <= total; endmodule`,
  },
};

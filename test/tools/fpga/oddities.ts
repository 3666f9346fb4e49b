/** Small modules at the edges of the language and of the mapper, by what they try. */
export const ODDITIES = {
  'old-style ports, generate blocks and bit-wise carries': `
    module odd(clk, a, b, y, q);
      parameter N = 6; localparam signed [3:0] K = -3;
      input clk; input [N-1:0] a, b; output [N:0] y; output q; reg q;
      wire [N:0] c; assign c[0] = 1'b0, y[N] = c[N];
      genvar i;
      for (i = 0; i < N; i = i + 1) begin : slice
        wire t = a[i] ^ b[i];
        if (i % 2) assign y[i] = t ^ c[i]; else assign y[i] = t != c[i];
        assign c[i+1] = t ? c[i] : a[i];
      end
      initial q = 1;
      always @(posedge clk) q <= $signed(a) < K;
    endmodule`,
  'SystemVerilog blocks, functions and arrays': `
    module odd(input logic clk, rst, input logic [1:0] at, input logic [7:0] a, output logic [7:0] y, z);
      function automatic logic [7:0] flip(input logic [7:0] x);
        for (int i = 0; i < 8; i++) flip[i] = x[7-i];
      endfunction
      logic [7:0] words[1:3];
      always_comb begin y = flip(a); y += 3; unique case (at) 1: y[at] = 0; default: y ^= a; endcase end
      always_ff @(posedge clk or posedge rst)
        if (rst) for (int i = 1; i < 4; i++) words[i] <= 8'h11 * i; else words[at] <= y;
      assign z = words[at == 0 ? 1 : at];
    endmodule`,
  'blocking assignments in a clocked block': `
    module odd(input clk, input [7:0] a, output reg [7:0] y = 1, output reg [7:0] z = 2);
      always @(posedge clk) begin : b reg [7:0] t; t = a + y; if (t[0]) t = t - z; y = t; z <= y + 1; end
    endmodule`,
  'dangling elses': `
    module odd(input clk, input [3:0] a, output reg [2:0] p, q, r, output y);
      initial {p, q, r} = 0;
      integer i;
      always @(posedge clk) begin
        if (a[0]) if (a[1]) p <= 1; else p <= 2;
        if (a[0]) if (a[1]) if (a[2]) q <= 1; else q <= 2; else if (a[3]) if (a[2]) q <= 3; else q <= 4;
        if (a[3]) for (i = 0; i < 3; i = i + 1) if (a[i]) r[i] <= 1; else r[i] <= 0;
      end
      if (1) if (0) assign y = a[0]; else assign y = a[1];
    endmodule`,
  'constant, copied and inverted outputs': `
    module odd(input clk, input [3:0] a, unused, output [3:0] k, same, flipped, output reg [11:0] wide = 0, output reg up = 0);
      assign k = 5, same = a, flipped = ~a;
      always @(posedge clk) {up, wide} <= {1'b1, 2'b0, {6{a[3]}}, a};
    endmodule`,
  'names that must be escaped or avoided': `
    module \\odd+ (input [4:0] \\a[0] , sw_2, __proto__, output [4:0] \\end );
      assign \\end = \\a[0] + sw_2 - __proto__;
    endmodule`,
  'many chains that start alike': `
    module odd(input s, input [5:0] a, b, output [5:0] p, q, r, t, u, v, w, output x, y);
      assign p = a + b + s, q = a + ~b + s, r = ~a + b + s, t = a + (b << 1) + s, u = a + 9 + s, v = b + 9 + s;
      assign w = {a[0], a[5:1]} + {b[0], b[5:1]} + s, x = a < b, y = a <= b;
    endmodule`,
  'words taller than a column': `
    module odd(input clk, input [15:0] a, output [15:0] y, output reg less = 0);
      reg [299:0] total = 1, last = 0;
      always @(posedge clk) {total, last, less} <= {total + {last[283:0], a} - (last >> 9), total, total < last};
      assign y = total[299:284] ^ total[135:120];
    endmodule`,
  'a sum whose top bits are masked after all': `
    module odd(input [7:0] a, b, c, output [7:0] y);
      wire [7:0] s = (a ^ c) + (b | c), t = {s[7:3] ^ c[7:3], s[2:0] & b[2:0]};
      assign y = {(t[7:3] ^ s[7:3]) & b[7:3], t[2:0]};
    endmodule`,
  'cases whose subjects grow with their labels': `
    module odd(input [1:0] p, q, output reg [2:0] x, y, z);
      always @* begin x = 7; case (p + q) 0: x = 1; 1: x = 2; 2: x = 3; 3: x = 4; endcase end
      always @* case (~p) 0: y = 1; 1: y = 2; 2: y = 3; 3: y = 4; default: y = q; endcase
      always @* case (p & q) 0: z = 1; 1: z = 2; 2: z = 3; 3: z = 4; endcase
    endmodule`,
  'asynchronous resets in other forms': `
    module odd(input clk, rst, input [3:0] a, output reg [3:0] p, q, r, s);
      initial {p, q, r, s} = 0;
      always @(posedge clk or posedge rst) if (rst) begin end else s <= a;
      always @(posedge clk or posedge rst) begin : own reg [3:0] n; if (rst) {n, p} <= 48; else {n, p} <= {n + a, n}; end
      always @(posedge rst or posedge clk) begin q <= q + a; if (rst) q <= 2; end
      always @(posedge clk, posedge rst) r <= rst ? 4'd9 : q;
    endmodule`,
  'functions in generate blocks, recursion, and loops of every kind': `
    module odd #(parameter K = 1) (input [7:0] a, output [7:0] x, y, output reg [7:0] z);
      if (K) begin : up function [7:0] f(input [7:0] v); f = v + 1; endfunction assign x = f(a); end
      else begin : down function [7:0] f(input [7:0] v); f = v - 1; endfunction assign x = f(a); end
      function automatic integer factorial(input integer n); factorial = n < 2 ? 1 : n * factorial(n - 1); endfunction
      function integer log(input integer n); begin log = 0; while (n > 1) begin n = n / 2; log = log + 1; end end endfunction
      function automatic [7:0] limited(input [7:0] v); if (v > 99) return 99; return v; endfunction
      assign y = limited(a) + factorial(4) + log(200);
      always @* begin z = 2 ** a[2:0]; repeat (3) z = z + a; end
    endmodule`,
  'selects that a constant rules out': `
    module odd(input [5:0] a, output [5:0] x, output reg [5:0] y);
      localparam N = 0, M = N ? 8 / N : 1;
      for (genvar k = 0; k < 6; k = k + 1) assign x[k] = k == 0 ? M : a[k] ^ a[k-1];
      integer i;
      always @* begin y = 0; for (i = 0; i < 6; i = i + 1) if (i > 0 && a[i-1]) y[i] = 1; end
    endmodule`,
  'products with an idle clock': `
    module odd(input clk, input signed [4:0] a, output [9:0] y, z);
      assign y = a * a * -7, z = 2 ** $signed(a[1:0]);
    endmodule`,
  'signed products, and counters with a load': `
    module odd(input clk, load, input signed [6:0] a, input signed [4:0] b, output signed [13:0] y, output reg [6:0] down = 0,
      output reg [6:0] up = 0);
      assign y = a * b - 13 * a;
      always @(posedge clk) begin down <= load ? a : down - 1; up <= !load ? up + 21 : ~a; end
    endmodule`,
};

// Add, rotate and xor, with a majority vote.
module mixer #(parameter W = 32) (input clk, reset, input [W-1:0] word, output reg [W-1:0] a, c);
  reg [W-1:0] b, w;
  wire [W-1:0] vote = (a & b) | (a & c) | (b & c);
  wire [W-1:0] spun = {a[1:0], a[W-1:2]} ^ {a[4:0], a[W-1:5]};
  always @(posedge clk) begin
    w <= word;
    a <= reset ? 1 : vote + spun + w;
    b <= a;
    c <= reset ? 0 : (b + c) ^ {w[W-4:0], w[W-1:W-3]};
  end
endmodule

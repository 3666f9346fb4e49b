// Shifts either way by a variable amount, and masks.
module barrel #(parameter W = 32) (input clk, left, input [$clog2(W)-1:0] by, input [W-1:0] word, mask, output reg [W-1:0] y);
  reg signed [W-1:0] a;
  reg [W-1:0] m;
  reg [$clog2(W)-1:0] n;
  reg l;
  wire [W-1:0] moved = l ? a <<< n : a >>> n;
  always @(posedge clk) begin
    {a, m, n, l} <= {word, mask, by, left};
    y <= moved & m;
  end
endmodule

// Adds with saturation, then holds the sum between two bounds.
module clamp #(parameter W = 32) (input clk, input signed [W-1:0] p, q, bound, output reg signed [W-1:0] y);
  reg signed [W-1:0] a, b, high;
  wire signed [W:0] sum = a + b;
  wire signed [W-1:0] low = -high;
  always @(posedge clk) begin
    {a, b, high} <= {p, q, bound};
    y <= sum > high ? high : sum < low ? low : sum;
  end
endmodule

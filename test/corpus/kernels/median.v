// The median of the last three samples, and their checksum with end-around carry.
module median #(parameter W = 32) (input clk, clear, input [W-1:0] x, output reg [W-1:0] middle, check);
  reg [W-1:0] a, b, c;
  wire [W-1:0] low = a < b ? a : b, high = a < b ? b : a;
  wire [W:0] sum = check + a;
  always @(posedge clk) begin
    {a, b, c} <= {x, a, b};
    middle <= c < low ? low : c > high ? high : c;
    check <= clear ? 0 : sum[W-1:0] + sum[W];
  end
endmodule

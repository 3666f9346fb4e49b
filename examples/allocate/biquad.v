// A second-order filter section in transposed form. Its two words of state are carried from sample to sample.
module biquad #(parameter W = 12) (input clk, input [W-1:0] x, output [W-1:0] y);
  reg [W-1:0] z1 = 0, z2 = 0;
  assign y = 5 * x + z1;
  always @(posedge clk) begin
    z1 <= 9 * x - 3 * y + z2;
    z2 <= 5 * x - 7 * y;
  end
endmodule

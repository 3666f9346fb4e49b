// A shift register with parallel load, written as a slice and a generate loop.
module shifter #(parameter W = 12) (input clk, load, serial, input [W-1:0] d, output [W-1:0] q);
  wire [W:0] chain = {q, serial};
  genvar i;
  for (i = 0; i < W; i = i + 1) begin : bits
    shifter_slice slice (.clk(clk), .load(load), .d(d[i]), .below(chain[i]), .q(q[i]));
  end
endmodule

module shifter_slice (input clk, load, d, below, output q);
  wire next = load ? d : below;
  sw_dff state (.D(next), .CLK(clk), .Q(q));
endmodule

// A byte of CRC a clock, and a count of the ones that went in.
module crc #(parameter W = 32) (input clk, reset, valid, input [7:0] data, output reg [W-1:0] state, ones);
  localparam [W-1:0] POLYNOMIAL = 32'h04c11db7;
  reg [7:0] d;
  function [W-1:0] step(input [W-1:0] s, input b);
    step = (s << 1) ^ (s[W-1] ^ b ? POLYNOMIAL : 0);
  endfunction
  integer i;
  reg [W-1:0] next;
  reg [3:0] count;
  always @* begin
    next = state;
    count = 0;
    for (i = 0; i < 8; i = i + 1) begin
      next = step(next, d[i]);
      count = count + d[i];
    end
  end
  always @(posedge clk) begin
    d <= data;
    if (reset) {state, ones} <= {{W{1'b1}}, {W{1'b0}}};
    else if (valid) {state, ones} <= {next, ones + count};
  end
endmodule

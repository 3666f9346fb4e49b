// Multiplies half words and accumulates.
module mac #(parameter W = 32) (input clk, clear, valid, input [W/2-1:0] p, q, output reg [W-1:0] total);
  reg [W/2-1:0] a, b;
  always @(posedge clk) begin
    a <= p;
    b <= q;
    if (clear) total <= 0;
    else if (valid) total <= total + a * b;
  end
endmodule

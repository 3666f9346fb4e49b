// Euclid's algorithm by subtraction, with an asynchronous reset.
module gcd #(parameter W = 32) (input clk, rst_n, load, input [W-1:0] p, q, output reg [W-1:0] a, output reg done);
  reg [W-1:0] b;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      a <= 0;
      b <= 1;
      done <= 0;
    end else begin
      done <= a == b;
      if (load) {a, b} <= {p, q};
      else if (a > b) a <= a - b;
      else if (a != b) b <= b - a;
    end
endmodule

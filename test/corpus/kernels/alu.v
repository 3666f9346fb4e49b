// A register-to-register ALU with flags.
module alu #(parameter W = 32) (input clk, input [2:0] code, input [W-1:0] p, q, output reg [W-1:0] y, output reg zero);
  reg [W-1:0] a, b;
  reg [2:0] op;
  always @(posedge clk) begin
    {a, b, op} <= {p, q, code};
    zero <= y == 0;
    case (op)
      0: y <= a + b;
      1: y <= a - b;
      2: y <= a & b;
      3: y <= a | b;
      4: y <= a ^ b;
      5: y <= $signed(a) < $signed(b);
      6: y <= a << 1;
      7: y <= b;
    endcase
  end
endmodule

// Four words of storage with a priority encoder on the top one.
module stack #(parameter W = 32) (input clk, reset, push, pop, input [W-1:0] word, output reg [W-1:0] top, output reg [2:0] rank);
  reg [W-1:0] words[0:3];
  reg [1:0] depth = 0;
  integer i;
  initial for (i = 0; i < 4; i = i + 1) words[i] = i;
  initial top = 0;
  always @(posedge clk) begin
    if (reset) depth <= 0;
    else depth <= depth + push - pop;
    if (push) words[depth] <= word;
    top <= words[depth];
    casez (top[3:0])
      4'b1???: rank <= 4;
      4'b01??: rank <= 3;
      4'b001?: rank <= 2;
      4'b0001: rank <= 1;
      4'b0000: rank <= 0;
    endcase
  end
endmodule

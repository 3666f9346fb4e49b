// A plain array with one address for reading and writing, and an enable for each byte.
module bytes #(parameter WIDTH = 32, DEPTH = 32) (
    input clk,
    input [WIDTH/8-1:0] write,
    input [$clog2(DEPTH)-1:0] address,
    input [WIDTH-1:0] data,
    output [WIDTH-1:0] q
);
  reg [WIDTH-1:0] mem[0:DEPTH-1];
  integer k;
  always @(posedge clk) for (k = 0; k < WIDTH / 8; k = k + 1) if (write[k]) mem[address][8*k+:8] <= data[8*k+:8];
  assign q = mem[address];
endmodule

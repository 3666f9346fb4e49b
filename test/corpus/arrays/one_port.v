// A plain array with one address for reading and writing.
module one_port #(parameter WIDTH = 32, DEPTH = 32) (
    input clk, write,
    input [$clog2(DEPTH)-1:0] address,
    input [WIDTH-1:0] data,
    output [WIDTH-1:0] q
);
  reg [WIDTH-1:0] mem[0:DEPTH-1];
  always @(posedge clk) if (write) mem[address] <= data;
  assign q = mem[address];
endmodule

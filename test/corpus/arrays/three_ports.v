// A plain array with two read ports and one write port.
module three_ports #(parameter WIDTH = 32, DEPTH = 32) (
    input clk, write,
    input [$clog2(DEPTH)-1:0] to, from_a, from_b,
    input [WIDTH-1:0] data,
    output [WIDTH-1:0] a, b
);
  reg [WIDTH-1:0] mem[0:DEPTH-1];
  always @(posedge clk) if (write) mem[to] <= data;
  assign a = mem[from_a], b = mem[from_b];
endmodule

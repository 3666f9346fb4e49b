// Four registers with two read ports and an adder, written as one slice and a generate loop.
module registers #(parameter W = 16) (
  input clk, load, cin,
  input [3:0] write, read_a, read_b,
  input [W-1:0] d,
  output [W-1:0] sum,
  output cout
);
  wire [W:0] carry;
  assign carry[0] = cin, cout = carry[W];
  genvar i;
  for (i = 0; i < W; i = i + 1) begin : bits
    registers_slice slice (clk, load, write, read_a, read_b, d[i], carry[i], sum[i], carry[i+1]);
  end
endmodule

module registers_slice (input clk, load, input [3:0] write, read_a, read_b, input d, cin, output sum, cout);
  wire [3:0] q, next;
  wire [1:0] a, b;
  wire result = load ? d : sum;
  sw_mux2 hold [3:0] (.A(q), .B(result), .S(write), .Y(next));
  sw_dff state [3:0] (.D(next), .CLK(clk), .Q(q));
  sw_aoi22 pick_a [1:0] (.A(q[1:0]), .B(read_a[1:0]), .C(q[3:2]), .D(read_a[3:2]), .Y(a));
  sw_aoi22 pick_b [1:0] (.A(q[1:0]), .B(read_b[1:0]), .C(q[3:2]), .D(read_b[3:2]), .Y(b));
  sw_fa add (.A(~&a), .B(~&b), .CI(cin), .S(sum), .CO(cout));
endmodule

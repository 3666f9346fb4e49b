// One Euler step of y'' + 3xy' + 3y = 0, the customary first example of high-level synthesis.
module diffeq #(parameter W = 8) (
  input  [W-1:0] x, y, u, dx, limit,
  output [W-1:0] x1, y1, u1,
  output         more
);
  wire [W-1:0] rise = u * dx;
  assign x1 = x + dx;
  assign y1 = y + rise;
  assign u1 = u - 3 * x * rise - 3 * y * dx;
  assign more = x1 < limit;
endmodule

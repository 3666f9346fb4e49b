// Four taps with constant coefficients.
module fir #(parameter W = 32) (input clk, input signed [W-1:0] x, output reg signed [W-1:0] y);
  reg signed [W-1:0] t0, t1, t2, t3;
  always @(posedge clk) begin
    {t3, t2, t1, t0} <= {t2, t1, t0, x};
    y <= 3 * t0 + 7 * t1 - 10 * t2 + t3;
  end
endmodule

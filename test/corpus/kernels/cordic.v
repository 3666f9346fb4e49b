// One CORDIC rotation a clock.
module cordic #(parameter W = 32) (input clk, reset, input signed [W-1:0] angle, output reg signed [W-1:0] x, y, z);
  reg signed [W-1:0] step;
  wire down = z[W-1];
  always @(posedge clk) begin
    step <= angle;
    if (reset) {x, y, z} <= {2'b01, {3 * W - 2{1'b0}}};
    else begin
      x <= down ? x + (y >>> 3) : x - (y >>> 3);
      y <= down ? y - (x >>> 3) : y + (x >>> 3);
      z <= down ? z + step : z - step;
    end
  end
endmodule

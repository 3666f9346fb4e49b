// Follows a signal in steps of limited size, and sums how far behind it is.
module tracker #(parameter W = 16) (
  input clk, clear,
  input [W-1:0] sample, limit,
  output reg [W-1:0] level, lag
);
  reg [W-1:0] x, most;
  wire rising = x > level;
  wire [W-1:0] gap = rising ? x - level : level - x;
  wire [W-1:0] step = gap > most ? most : gap;

  always @(posedge clk) begin
    x <= sample;
    most <= limit;
    if (clear) begin
      level <= 0;
      lag <= 0;
    end else begin
      level <= rising ? level + step : level - step;
      lag <= lag + (gap >> 2);
    end
  end
endmodule

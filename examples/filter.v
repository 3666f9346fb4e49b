// A four-tap FIR filter whose coefficients can be written. One multiplier serves the taps in turn,
// so a sample goes in every fourth clock.
module filter #(
    parameter WIDTH = 8
) (
    input                           clk,
    input                           reset,
    input                           write,        // stores `coefficient` for tap number `address`
    input             [        1:0] address,
    input  signed     [        3:0] coefficient,
    input  signed     [  WIDTH-1:0] sample,       // is read while `ready` is high
    output                          ready,
    output reg signed [WIDTH+5 : 0] result
);
  reg signed [      3:0] coefficients[0:3];
  reg signed [WIDTH-1:0] history     [0:3];
  reg signed [WIDTH+5:0] total;
  reg        [      1:0] tap;

  wire signed [WIDTH+5:0] sum = total + history[tap] * coefficients[tap];
  assign ready = tap == 3;

  always @(posedge clk) if (write) coefficients[address] <= coefficient;

  integer k;
  always @(posedge clk) begin
    tap   <= reset ? 2'd0 : tap + 2'd1;
    total <= reset || ready ? 0 : sum;
    if (ready) begin
      result <= sum;
      history[0] <= sample;
      for (k = 1; k < 4; k = k + 1) history[k] <= history[k-1];
    end
  end
endmodule

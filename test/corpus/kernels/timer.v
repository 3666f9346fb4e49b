// A pulse-width modulator under a small state machine.
module timer #(parameter W = 32) (input clk, reset, start, input [W-1:0] period, duty, output reg [W-1:0] count, output reg pulse);
  localparam IDLE = 0, RISING = 1, FALLING = 2;
  reg [1:0] state;
  reg [W-1:0] top, level;
  always @(posedge clk)
    if (reset) begin
      state <= IDLE;
      count <= 0;
      pulse <= 0;
    end else begin
      pulse <= state != IDLE && count < level;
      case (state)
        IDLE:
          if (start) begin
            top <= period;
            level <= duty;
            state <= RISING;
          end
        RISING: if (count == top) state <= FALLING; else count <= count + 1;
        default: if (count == 0) state <= IDLE; else count <= count - 1;
      endcase
    end
endmodule

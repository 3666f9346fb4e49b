# Constraints for registers.v.
set period 12
create_clock -name clk -period $period [get_ports clk]
set_clock_uncertainty 0.05 [get_clocks clk]

# A fifth of each cycle is spent outside, on either side.
set outside [expr {$period * 0.2}]
set_input_delay $outside -clock clk [all_inputs -no_clocks]
set_output_delay $outside -clock clk [all_outputs]

set_driving_cell -lib_cell sw_buf_x2 [all_inputs]
set_load 0.02 [all_outputs]
set_max_transition 0.8 [current_design]

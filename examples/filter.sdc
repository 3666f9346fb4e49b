# 125 MHz, with a fifth of the period spent outside on either side.
set period 8
create_clock -name clk -period $period [get_ports clk]
set_input_delay [expr {0.2 * $period}] -clock clk [all_inputs -no_clocks]
set_output_delay [expr {0.2 * $period}] -clock clk [all_outputs]
set_clock_uncertainty 0.1 [all_clocks]
set_load 0.02 [all_outputs]

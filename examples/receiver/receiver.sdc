create_clock -name clk -period 25 [get_ports clk]
set_input_delay -clock clk 2 [get_ports {rst_n llr*}]
set_output_delay -clock clk 2 [all_outputs]

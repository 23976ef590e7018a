# Timing constraints of a generated core, in nanoseconds.

create_clock -name clk -period 10 [get_ports clk]

# The ports are taken to meet registers just outside the core. Put your own margins here.
# The threshold or step of a soft-input core is static, and stays unconstrained.
set_input_delay -clock clk 0 [get_ports {rst s_axis_tdata* s_axis_tvalid s_axis_tlast m_axis_tready}]
set_output_delay -clock clk 0 [all_outputs]

# Routes the core out of context, and reports its area and timing:
#   vivado -mode batch -source vivado.tcl
# This script has not been run in Vivado.
cd [file dirname [file normalize [info script]]]
read_verilog core.v
read_xdc -mode out_of_context clock.xdc
synth_design -mode out_of_context -top {@TOP@} -part {@PART@}
opt_design
place_design
phys_opt_design
route_design
report_utilization -file vivado-area.txt
report_timing_summary -file vivado-timing.txt
write_checkpoint -force vivado-routed.dcp

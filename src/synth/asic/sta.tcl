# Timing and power with ideal wires and an ideal clock. timing.txt is the report to read.

proc quoted_name {object} {
    return "\"[string map {\\ {} \" {}} [get_full_name $object]]\""
}

proc analyse {} {
    read_liberty cells.lib
    read_verilog netlist.v
    link_design {@TOP@}
    set_cmd_units -time ns
    read_sdc core.sdc
    # Toggles a clock, on every net but the clock.
    set_power_activity -global -activity @ACTIVITY@ -duty 0.5
    report_checks -digits 3 > timing.txt
    report_power >> timing.txt

    set worst [lindex [find_timing_paths -path_delay max -sort_by_slack] 0]
    set fields [list \
        "\"slack_ns\": [expr {[$worst slack] * 1e9}]" \
        "\"from\": [quoted_name [get_property $worst startpoint]]" \
        "\"to\": [quoted_name [[$worst vertex] pin]]" \
        "\"registers\": [llength [all_registers]]" \
        "\"power_w\": [lindex [sta::design_power [sta::cmd_corner]] 3]"]
    set file [open timing.json w]
    puts $file "{[join $fields {, }]}"
    close $file
}

# OpenSTA would go on after an error, and exit with status 0.
if {[catch analyse message]} {
    puts $message
    exit 1
}

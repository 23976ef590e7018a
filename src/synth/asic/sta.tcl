# Reports on a netlist with ideal wires and an ideal clock. It uses only documented commands, as
# OpenSTA's others change from one version to the next.

proc analyse {} {
    read_liberty cells.lib
    read_verilog @NETLIST@
    link_design {@TOP@}
    set_cmd_units -time ns
    read_sdc core.sdc
    @REPORT@
}

# OpenSTA would go on after an error, and exit with status 0.
if {[catch analyse message]} {
    puts $message
    exit 1
}

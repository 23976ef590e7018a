// Gives every core the same name and the same few ports, for the simulators' adapters.
`timescale 1ns / 1ps
module tripolar_pins (
    input  wire                          clk,
    input  wire [127:0]                  control,
    input  wire [`TRIPOLAR_IN_BITS-1:0]  s_data,
    output wire [55:0]                   status,
    output wire [`TRIPOLAR_OUT_BITS-1:0] m_data
);
    `TRIPOLAR_CORE core (
@CONNECTIONS@
        .s_axis_tdata(s_data),
        .m_axis_tdata(m_data),
        .clk(clk)
    );
@UNUSED@
endmodule

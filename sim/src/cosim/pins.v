// Gives every core the same name and the same few ports, for the simulators' adapters.
`timescale 1ns / 1ps
module tripolar_pins (
    input  wire                          clk,
    input  wire [3:0]                    control,
    input  wire [`TRIPOLAR_IN_BITS-1:0]  s_data,
    input  wire [31:0]                   scale,
    output wire [4:0]                    status,
    output wire [`TRIPOLAR_OUT_BITS-1:0] m_data
);
    `TRIPOLAR_CORE core (
        .clk(clk),
        .rst(control[0]),
`ifdef TRIPOLAR_SCALE
        .`TRIPOLAR_SCALE(scale[`TRIPOLAR_SCALE_BITS-1:0]),
`endif
        .s_axis_tdata(s_data),
        .s_axis_tvalid(control[1]),
        .s_axis_tlast(control[2]),
        .s_axis_tready(status[0]),
        .m_axis_tdata(m_data),
        .m_axis_tvalid(status[1]),
        .m_axis_tlast(status[2]),
        .m_axis_tuser(status[4:3]),
        .m_axis_tready(control[3])
    );
endmodule

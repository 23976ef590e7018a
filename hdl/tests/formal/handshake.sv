// The AXI4-Stream rules on the output, whatever the inputs do. Proved by induction, for all time.
module proof (
    input wire clk, rst,
    input wire [`IN_BITS-1:0] s_axis_tdata,
    input wire s_axis_tvalid, s_axis_tlast, m_axis_tready
);
    wire s_axis_tready, m_axis_tvalid, m_axis_tlast;
    wire [`OUT_BITS-1:0] m_axis_tdata;
    wire [1:0] m_axis_tuser;
    core dut (.*);

    wire [`OUT_BITS+2:0] beat = {m_axis_tuser, m_axis_tlast, m_axis_tdata};
    reg [`OUT_BITS+2:0] last_beat;
    reg was_stalled = 0, was_reset = 0;
    always @(posedge clk) begin
        last_beat <= beat;
        was_stalled <= m_axis_tvalid && !m_axis_tready && !rst;
        was_reset <= rst;
    end

    always @* begin
        if (was_stalled) assert (m_axis_tvalid && beat == last_beat);
        if (was_reset) assert (!m_axis_tvalid && !s_axis_tready);
    end
endmodule

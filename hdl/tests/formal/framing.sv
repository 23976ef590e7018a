// Each frame in gives one frame out: of the right length, flagged if it was short, and on offer in
// time, with no wait for tready. Checked from any power-up state, for a bounded number of clocks.
module proof (
    input wire clk,
    input wire [`IN_BITS-1:0] s_axis_tdata,
    input wire s_axis_tvalid, s_axis_tlast, m_axis_tready
);
    reg rst = 1;
    always @(posedge clk) rst <= 0;

    wire s_axis_tready, m_axis_tvalid, m_axis_tlast;
    wire [`OUT_BITS-1:0] m_axis_tdata;
    wire [1:0] m_axis_tuser;
    core dut (.*);

    reg [1:0] in_beat = 0, out_beat = 0;
    reg [4:0] pending = 0;
    reg [9:0] waited = 0;
    // One bit for each pending frame, the oldest lowest.
    reg [31:0] was_short = 0;

    wire taken = !rst && s_axis_tvalid && s_axis_tready;
    wire given = !rst && m_axis_tvalid && m_axis_tready;
    wire frame_in = taken && (s_axis_tlast || in_beat == `IN_BEATS - 1);
    wire frame_out = given && m_axis_tlast;
    wire [31:0] newest = (frame_in && in_beat != `IN_BEATS - 1) << pending;

    always @(posedge clk) begin
        if (taken) in_beat <= frame_in ? 0 : in_beat + 1;
        if (given) out_beat <= m_axis_tlast ? 0 : out_beat + 1;
        pending <= pending + frame_in - frame_out;
        was_short <= (was_short | newest) >> frame_out;
        waited <= pending == 0 || m_axis_tvalid ? 0 : waited + 1;
    end

    always @* if (!rst) begin
        assert (waited < `LATENCY + `IN_BEATS);
        if (m_axis_tvalid) begin
            assert (pending != 0);
            assert (m_axis_tlast == (out_beat == `OUT_BEATS - 1));
            if (m_axis_tlast) assert (m_axis_tuser[0] == was_short[0]);
        end
    end
endmodule

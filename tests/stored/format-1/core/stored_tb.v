// Self-checking test bench for stored. It needs no other file than the core:
//
//   iverilog -g2005 -o tb.vvp stored_tb.v stored.v && vvp tb.vvp
//
// It sends the frames below with stalls on both ports, and compares each output beat with the
// bit-accurate model's. It prints PASS, or FAIL and ends with a non-zero exit status.
// The plusarg +vcd writes stored_tb.vcd.
module stored_tb;
    localparam FRAMES    = 8;
    localparam IN_BITS   = 16;
    localparam IN_BEATS  = 1;
    localparam OUT_BITS  = 4;
    localparam OUT_BEATS = 1;
    localparam TIMEOUT   = 1072;

    // Per frame: its symbols and beats, whether it has tlast, and the payload and tuser expected.
    // The first symbol and the first payload bit are in the low bits.
    reg [IN_BEATS*IN_BITS-1:0]   symbols [0:FRAMES-1];
    integer                      beats   [0:FRAMES-1];
    reg                          tlast   [0:FRAMES-1];
    reg [OUT_BEATS*OUT_BITS-1:0] payload [0:FRAMES-1];
    reg [1:0]                    tuser   [0:FRAMES-1];

    initial begin
        symbols[0] = 16'he1ed;
        beats[0] = 1;
        tlast[0] = 1'h1;
        payload[0] = 4'hc;
        tuser[0] = 2'h0;

        symbols[1] = 16'h5ff7;
        beats[1] = 1;
        tlast[1] = 1'h1;
        payload[1] = 4'h3;
        tuser[1] = 2'h0;

        symbols[2] = 16'he727;
        beats[2] = 1;
        tlast[2] = 1'h0;
        payload[2] = 4'he;
        tuser[2] = 2'h0;

        symbols[3] = 16'hcd77;
        beats[3] = 1;
        tlast[3] = 1'h1;
        payload[3] = 4'hd;
        tuser[3] = 2'h0;

        symbols[4] = 16'haa22;
        beats[4] = 1;
        tlast[4] = 1'h0;
        payload[4] = 4'h0;
        tuser[4] = 2'h0;

        symbols[5] = 16'hffff;
        beats[5] = 1;
        tlast[5] = 1'h0;
        payload[5] = 4'h8;
        tuser[5] = 2'h0;

        symbols[6] = 16'h5f6f;
        beats[6] = 1;
        tlast[6] = 1'h0;
        payload[6] = 4'h2;
        tuser[6] = 2'h0;

        symbols[7] = 16'hd797;
        beats[7] = 1;
        tlast[7] = 1'h0;
        payload[7] = 4'he;
        tuser[7] = 2'h0;
    end

    reg                 clk = 1'b0;
    reg                 rst = 1'b1;
    reg  [IN_BITS-1:0]  s_axis_tdata = 0;
    reg                 s_axis_tvalid = 1'b0;
    wire                s_axis_tready;
    reg                 s_axis_tlast = 1'b0;
    wire [OUT_BITS-1:0] m_axis_tdata;
    wire                m_axis_tvalid;
    reg                 m_axis_tready = 1'b0;
    wire                m_axis_tlast;
    wire [1:0]          m_axis_tuser;

    stored dut (
        .clk(clk),
        .rst(rst),
        .s_axis_tdata(s_axis_tdata),
        .s_axis_tvalid(s_axis_tvalid),
        .s_axis_tready(s_axis_tready),
        .s_axis_tlast(s_axis_tlast),
        .m_axis_tdata(m_axis_tdata),
        .m_axis_tvalid(m_axis_tvalid),
        .m_axis_tready(m_axis_tready),
        .m_axis_tlast(m_axis_tlast),
        .m_axis_tuser(m_axis_tuser)
    );

    always #5 clk = !clk;

    initial if ($test$plusargs("vcd")) begin
        $dumpfile("stored_tb.vcd");
        $dumpvars;
    end

    // Each port stalls on about one clock in four.
    reg [15:0] lfsr = 16'hace1;
    integer cycle = 0;
    always @(posedge clk) begin
        lfsr <= {lfsr[14:0], lfsr[15] ^ lfsr[13] ^ lfsr[12] ^ lfsr[10]};
        m_axis_tready <= lfsr[3] | lfsr[9];
        cycle <= cycle + 1;
        rst <= 1'b0;
    end

    integer in_frame = 0, in_beat = 0;
    always @(posedge clk) if (!rst && (!s_axis_tvalid || s_axis_tready)) begin
        s_axis_tvalid <= 1'b0;
        if (in_frame < FRAMES && (lfsr[0] | lfsr[6])) begin
            s_axis_tvalid <= 1'b1;
            s_axis_tdata <= symbols[in_frame][in_beat*IN_BITS +: IN_BITS];
            s_axis_tlast <= tlast[in_frame] && in_beat == beats[in_frame] - 1;
            in_beat <= in_beat + 1;
            if (in_beat == beats[in_frame] - 1) begin
                in_beat <= 0;
                in_frame <= in_frame + 1;
            end
        end
    end

    integer out_frame = 0, out_beat = 0;
    wire                last = out_beat == OUT_BEATS - 1;
    wire [OUT_BITS-1:0] data = payload[out_frame][out_beat*OUT_BITS +: OUT_BITS];
    wire                good = m_axis_tvalid === 1'b1 && m_axis_tdata === data
        && m_axis_tlast === last && (!last || m_axis_tuser === tuser[out_frame]);

    always @(posedge clk) if (!rst) begin
        if (cycle == TIMEOUT) begin
            $display("FAIL: frame %0d has not come out after %0d clocks", out_frame, cycle);
            $fatal(1);
        end else if (m_axis_tvalid !== 1'b0 && !good) begin
            $display("FAIL: frame %0d, beat %0d: tdata %h, tlast %b, tuser %b; expected %h, %b, %b",
                     out_frame, out_beat, m_axis_tdata, m_axis_tlast, m_axis_tuser,
                     data, last, tuser[out_frame]);
            $fatal(1);
        end else if (m_axis_tvalid && m_axis_tready) begin
            out_beat <= last ? 0 : out_beat + 1;
            if (last && out_frame == FRAMES - 1) begin
                $display("PASS: %0d frames in %0d clocks", FRAMES, cycle);
                $finish;
            end else if (last) begin
                out_frame <= out_frame + 1;
            end
        end
    end
endmodule

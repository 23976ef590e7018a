// Self-checking test bench for @NAME@. It needs no other file than the core:
//
//   iverilog -g2005 -o tb.vvp @NAME@_tb.v @NAME@.v && vvp tb.vvp
//
// It sends the frames below with stalls on both ports, and compares each output beat with the
// bit-accurate model's. It prints PASS, or FAIL and stops. Icarus and Verilator then exit with a
// status other than zero.
// The plusarg +vcd writes @NAME@_tb.vcd.
module @NAME@_tb;
    localparam FRAMES    = @FRAMES@;
    localparam IN_BITS   = @IN_BITS@;
    localparam IN_BEATS  = @IN_BEATS@;
    localparam OUT_BITS  = @OUT_BITS@;
    localparam OUT_BEATS = @OUT_BEATS@;
    localparam IN_WIDTH  = @IN_WIDTH@;
    localparam OUT_WIDTH = @OUT_WIDTH@;
    localparam IN_USER   = @IN_USER@;
    localparam OUT_USER  = @OUT_USER@;
    localparam TID_BITS  = @TID_BITS@;
    localparam TIMEOUT   = @TIMEOUT@;

    // For each frame: its symbols, its beats, whether it has tlast, its tid and its tuser; then the
    // bits, the beats and the tuser of its reply. The first symbol or bit is in the low bits.
    reg [IN_BEATS*IN_BITS-1:0]   symbols [0:FRAMES-1];
    integer                      beats   [0:FRAMES-1];
    reg                          tlast   [0:FRAMES-1];
    reg [TID_BITS-1:0]           tid     [0:FRAMES-1];
    reg [IN_USER-1:0]            asked   [0:FRAMES-1];
    reg [OUT_BEATS*OUT_BITS-1:0] payload [0:FRAMES-1];
    integer                      replies [0:FRAMES-1];
    reg [OUT_USER-1:0]           tuser   [0:FRAMES-1];

    initial begin
@VECTORS@
    end

    reg                  clk = 1'b0;
    reg                  rst = 1'b1;
    reg  [IN_WIDTH-1:0]  s_axis_tdata = 0;
    reg                  s_axis_tvalid = 1'b0;
    wire                 s_axis_tready;
    reg                  s_axis_tlast = 1'b0;
    reg  [TID_BITS-1:0]  s_axis_tid = 0;
    reg  [IN_USER-1:0]   s_axis_tuser = 0;
    wire [OUT_WIDTH-1:0] m_axis_tdata;
    wire                 m_axis_tvalid;
    reg                  m_axis_tready = 1'b0;
    wire                 m_axis_tlast;
    wire [OUT_USER-1:0]  m_axis_tuser;
    wire [TID_BITS-1:0]  m_axis_tid;@NO_TID@

    @NAME@ dut (
@PORTS@
    );

    // Verilog-2005 has no task that sets the exit status, so Icarus is given its own.
    task fail;
`ifdef __ICARUS__
        $finish_and_return(1);
`else
        $stop;
`endif
    endtask

    always #5 clk = !clk;

    initial if ($test$plusargs("vcd")) begin
        $dumpfile("@NAME@_tb.vcd");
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
            s_axis_tdata[IN_BITS-1:0] <= symbols[in_frame][in_beat*IN_BITS +: IN_BITS];
            s_axis_tlast <= tlast[in_frame] && in_beat == beats[in_frame] - 1;
            s_axis_tid <= tid[in_frame];
            s_axis_tuser <= asked[in_frame];
            in_beat <= in_beat + 1;
            if (in_beat == beats[in_frame] - 1) begin
                in_beat <= 0;
                in_frame <= in_frame + 1;
            end
        end
    end

    integer out_frame = 0, out_beat = 0;
    wire                last = out_beat == replies[out_frame] - 1;
    wire [OUT_BITS-1:0] data = payload[out_frame][out_beat*OUT_BITS +: OUT_BITS];
    wire                good = m_axis_tvalid === 1'b1 && m_axis_tdata[OUT_BITS-1:0] === data
        && m_axis_tdata >> OUT_BITS === 0 && m_axis_tid === tid[out_frame]
        && m_axis_tlast === last && (!last || m_axis_tuser === tuser[out_frame]);

    always @(posedge clk) if (!rst) begin
        if (cycle == TIMEOUT) begin
            $display("FAIL: frame %0d has not come out after %0d clocks", out_frame, cycle);
            fail;
        end else if (m_axis_tvalid !== 1'b0 && !good) begin
            $display("FAIL: frame %0d, beat %0d: tdata %h, tlast %b, tuser %b; expected %h, %b, %b",
                     out_frame, out_beat, m_axis_tdata, m_axis_tlast, m_axis_tuser,
                     data, last, tuser[out_frame]);
            fail;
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

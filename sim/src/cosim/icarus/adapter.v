// Each line of standard input has the inputs, and the most clocks to hold them for. The first clock
// that changes the outputs is the last. The answer has the clocks given, and the outputs before the
// last one's edge.
`timescale 1ns / 1ps
module tripolar_icarus;
    localparam STDIN = 32'h8000_0000, STDOUT = 32'h8000_0001;

    reg                           clk = 0;
    reg  [127:0]                  control;
    reg  [`TRIPOLAR_IN_BITS-1:0]  s_data;
    wire [55:0]                   status;
    wire [`TRIPOLAR_OUT_BITS-1:0] m_data;

    // Bit 1 of the status is m_axis_tvalid, without which the data means nothing.
    wire [`TRIPOLAR_OUT_BITS+55:0] outputs = {status[1] ? m_data : 1'b0, status};
    reg  [`TRIPOLAR_OUT_BITS+55:0] earlier;
    integer                        most, given;

    tripolar_pins pins (clk, control, s_data, status, m_data);

    initial begin
        if ($test$plusargs("waveform")) begin
            $dumpfile("waveform.vcd");
            $dumpvars(0, pins.core);
        end
        while ($fscanf(STDIN, "%h %h %h", most, control, s_data) == 3) begin
            for (given = 1; given <= most; given = given + 1) begin
                #5 if (outputs !== earlier) most = given;
                earlier = outputs;
                if (given == most) begin
                    $display("\n@pins %0d %b %h", given, status, m_data);
                    $fflush(STDOUT);
                end
                clk = 1;
                #5 clk = 0;
            end
        end
        $finish;
    end
endmodule

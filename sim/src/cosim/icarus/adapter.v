// Gives one clock for each line of standard input, and answers with the outputs before its edge.
`timescale 1ns / 1ps
module tripolar_icarus;
    localparam STDIN = 32'h8000_0000, STDOUT = 32'h8000_0001;

    reg                           clk = 0;
    reg  [127:0]                  control;
    reg  [`TRIPOLAR_IN_BITS-1:0]  s_data;
    wire [23:0]                   status;
    wire [`TRIPOLAR_OUT_BITS-1:0] m_data;

    tripolar_pins pins (clk, control, s_data, status, m_data);

    initial begin
        if ($test$plusargs("waveform")) begin
            $dumpfile("waveform.vcd");
            $dumpvars(0, pins.core);
        end
        while ($fscanf(STDIN, "%h %h", control, s_data) == 2) begin
            #5 $display("\n@pins %b %h", status, m_data);
            $fflush(STDOUT);
            clk = 1;
            #5 clk = 0;
        end
        $finish;
    end
endmodule

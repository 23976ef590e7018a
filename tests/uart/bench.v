// Wires a UART top level to standard input and output, a decimal number a byte.
// -1 on the input lets time pass until the board has been quiet for QUIET clocks.
module bench;
    parameter CLOCKS_PER_BIT = 8;
    parameter QUIET = 1000;

    reg clk = 0;
    reg rx = 1;
    wire tx;
    polar_decoder__board board (.clk(clk), .uart_rx(rx), .uart_tx(tx));
    always #1 clk = !clk;

    integer number, i, quiet;
    reg [9:0] framed;
    initial begin
        while ($fscanf(32'h8000_0000, "%d", number) == 1) begin
            if (number < 0) begin
                for (quiet = 0; quiet < QUIET; quiet = tx ? quiet + 1 : 0) @(negedge clk);
            end else begin
                framed = {1'b1, number[7:0], 1'b0};
                for (i = 0; i < 10; i = i + 1) begin
                    rx = framed[i];
                    repeat (CLOCKS_PER_BIT) @(negedge clk);
                end
            end
        end
        $finish;
    end

    reg [7:0] received;
    always @(negedge tx) if ($time > 0) begin
        repeat (CLOCKS_PER_BIT / 2) @(negedge clk);
        repeat (8) begin
            repeat (CLOCKS_PER_BIT) @(negedge clk);
            received = {tx, received[7:1]};
        end
        $display("%0d", received);
        $fflush;
    end
endmodule

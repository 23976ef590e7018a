// The scaler gives the nearest level or the largest, for every sample and every step.
module proof (input wire clk);
    (* anyconst *) reg signed [`SAMPLE-1:0] sample;
    (* anyconst *) reg [`SAMPLE+3:0] step;
    wire sign;
    wire [`BITS-1:0] level;
    core__scaler scaler (.advance(1'b1), .magnitude(level), .*);

    reg [3:0] age = 0;
    always @(posedge clk) age <= age + 1;

    // In 32nds of a sample's unit, level k starts at (2k - 1) step.
    wire signed [`SAMPLE+10:0] wide = sample;
    wire [`SAMPLE+10:0] size = (wide < 0 ? -wide : wide) << 5;
    always @* if (age > `BITS) assert (sign == (sample < 0));
    for (genvar k = 1; k < 1 << `BITS; k++) begin : levels
        wire [`SAMPLE+10:0] start = (2 * k - 1) * step;
        always @* if (age > `BITS) assert ((level >= k) == (size != 0 && size >= start));
    end
endmodule

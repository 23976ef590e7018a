// The sorter gives back different children, with their own keys, the best first, and drops none
// that is better than one it keeps. A pass has PATHS paths: the whole list, or in a sorter for
// lists of varying length (VARIES) up to half of it, and then every child comes back.
//
// Its cells start at any value, and the children may come with gaps, so this one pass stands for
// every pass. The next one starts while the survivors leave, as it does in a core.
module proof (
    input wire clk,
    input wire [`LANES-1:0] better_words, worse_words,
    input wire [`LANES*`KEY-1:0] better_keys, worse_keys,
    input wire pause, next_offering
);
    localparam BEATS = `PATHS / `LANES, SLOT = $clog2(`LIST), ENTRY = `KEY + SLOT + 1;
    localparam FULL = `PATHS == `LIST, DELAY = `LANES > 1;

    // since counts the clocks after the pass's last children.
    reg [3:0] clock = 0, offered = 0, since = 0;
    wire rst = clock == 0;
    wire in_pass = clock >= 2 && offered < BEATS && !(pause && clock < 4);
    wire closing = in_pass && offered == BEATS - 1;
    wire [3:0] leaving = since - 1 - DELAY;
    wire draining = since > DELAY && leaving < BEATS, done = since > DELAY && leaving == BEATS;
    always @(posedge clk) begin
        if (clock < 4) clock <= clock + 1;
        if (in_pass) offered <= offered + 1;
        if (closing || (since > 0 && !done)) since <= since + 1;
    end
    wire offering = in_pass || (since > 0 && next_offering);
    wire merge = `LIST == `LANES || (FULL && draining && leaving < BEATS / 2);

    wire [`LANES*ENTRY-1:0] survivors;
    wire [ENTRY-1:0] others;
    wire [SLOT-1:0] last_place = `PATHS - 1;
`ifdef VARIES
    core__sorter sorter (.ranking(1'b1), .coming(clock == 1), .*);
`else
    core__sorter sorter (.ranking(1'b1), .*);
`endif

    // Any one child, and any one place of the new list.
    (* anyconst *) reg [SLOT-1:0] parent, place;
    (* anyconst *) reg is_worse;
    always @* assume (parent < `PATHS && place < `PATHS);
    reg [ENTRY-1:0] child, at_place, at_front;
    reg [SLOT:0] copies = 0, impostors = 0;

    wire [SLOT-1:0] lane = parent % `LANES;
    wire [`LANES*`KEY-1:0] keys = is_worse ? worse_keys : better_keys;
    wire [(`LANES+1)*ENTRY-1:0] out = {others, survivors};
    integer q;
    reg [SLOT:0] same, forged;
    always @* begin
        same = 0;
        forged = 0;
        assume (worse_words == ~better_words);
        for (q = 0; q < `LANES; q++) assume (better_keys[q*`KEY +: `KEY] <= worse_keys[q*`KEY +: `KEY]);
        for (q = 0; q < `LANES + !FULL; q++) begin
            if (out[q*ENTRY +: SLOT + 1] == child[SLOT:0]) begin
                if (out[q*ENTRY +: ENTRY] == child) same = same + 1;
                else forged = forged + 1;
            end
        end
    end

    always @(posedge clk) begin
        if (in_pass && offered == parent / `LANES)
            child <= {keys[lane*`KEY +: `KEY], parent, better_words[lane] ^ is_worse};
        if (draining) begin
            if (leaving == 0) at_front <= survivors[ENTRY-1:0];
            if (leaving == place / `LANES) at_place <= survivors[place % `LANES * ENTRY +: ENTRY];
            copies <= copies + same;
            impostors <= impostors + forged;
        end
    end

    always @* if (done) begin
        assert (copies <= 1 && impostors == 0);
        assert (at_front[ENTRY-1 -: `KEY] <= child[ENTRY-1 -: `KEY]);
        if (copies == 0) assert (FULL && at_place[ENTRY-1 -: `KEY] <= child[ENTRY-1 -: `KEY]);
    end
endmodule

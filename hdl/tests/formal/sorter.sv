// The sorter gives back LIST different children, with their own keys, the best first, and drops
// none that is better than one it keeps.
//
// Its registers start at any value and its inputs are free outside the pass, so this one pass
// stands for every pass. The next one starts while the survivors leave, as it does in a core.
module proof (
    input wire clk,
    input wire [`LANES-1:0] values,
    input wire [`LANES*`KEY-1:0] better, worse,
    input wire next_offering, next_more
);
    localparam BEATS = `LIST / `LANES, SLOT = $clog2(`LIST), ENTRY = `KEY + SLOT + 1;
    localparam OFFER = 1, ENTER = OFFER + (`LANES > 1), LEAVE = ENTER + BEATS, DONE = LEAVE + BEATS;

    reg [5:0] clock = 0;
    always @(posedge clk) if (clock < DONE) clock <= clock + 1;
    wire in_pass = clock >= OFFER && clock < OFFER + BEATS;
    wire offering = in_pass || (clock > LEAVE && next_offering);
    wire more = (clock >= ENTER && clock < LEAVE - 1) || (clock > LEAVE && next_more);
    wire merge = BEATS == 1 || (clock >= LEAVE && clock < LEAVE + BEATS / 2);

    wire [`LANES*ENTRY-1:0] survivors;
    core__sorter sorter (.ranking(1'b1), .*);

    // Any one child, and any one place of the new list.
    (* anyconst *) reg [SLOT-1:0] parent, place;
    (* anyconst *) reg is_worse;
    reg [ENTRY-1:0] child, at_place, at_front;
    reg [SLOT:0] copies = 0, impostors = 0;

    wire [SLOT-1:0] lane = parent % `LANES;
    wire [`LANES*`KEY-1:0] keys = is_worse ? worse : better;
    wire [ENTRY-1:0] leaving = survivors[place % `LANES * ENTRY +: ENTRY];
    integer q;
    reg [SLOT:0] same, forged;
    always @* begin
        same = 0;
        forged = 0;
        for (q = 0; q < `LANES; q++) begin
            assume (better[q*`KEY +: `KEY] <= worse[q*`KEY +: `KEY]);
            if (survivors[q*ENTRY +: SLOT + 1] == child[SLOT:0]) begin
                if (survivors[q*ENTRY +: ENTRY] == child) same = same + 1;
                else forged = forged + 1;
            end
        end
    end

    always @(posedge clk) begin
        if (clock == OFFER + parent / `LANES)
            child <= {keys[lane*`KEY +: `KEY], parent, values[lane] ^ is_worse};
        if (clock == LEAVE) at_front <= survivors[ENTRY-1:0];
        if (clock == LEAVE + place / `LANES) at_place <= leaving;
        if (clock >= LEAVE && clock < DONE) begin
            copies <= copies + same;
            impostors <= impostors + forged;
        end
    end

    always @* if (clock == DONE) begin
        assert (copies <= 1 && impostors == 0);
        assert (at_front[ENTRY-1 -: `KEY] <= child[ENTRY-1 -: `KEY]);
        if (copies == 0) assert (at_place[ENTRY-1 -: `KEY] <= child[ENTRY-1 -: `KEY]);
    end
endmodule

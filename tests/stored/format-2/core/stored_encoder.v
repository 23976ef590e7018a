// stored_encoder: the encoder that matches stored
//
//   Code          tid 0: (8, 4), construction de, natural bit order
//                 tid 1: (8, 2), construction de, natural bit order
//   Beats         8 bits in, 1 bit out
//   Throughput    tid 0: a frame every 23 clocks: 34.78 Mb/s coded for each 100 MHz; first beat out after 15 clocks
//                 tid 1: a frame every 21 clocks: 38.10 Mb/s coded for each 100 MHz; first beat out after 13 clocks
//
// Made by tripolar 0.1.0 with
//   tripolar generate design.json design-1.json --name stored --in-symbols 1 --soft-bits 4 --logic-depth 16 --byte-align --fold 8 --in-flight 1 --encoder -o DIR

// verilator lint_save
// Nothing here has a delay, so any timescale will do, or none.
// verilator lint_off TIMESCALEMOD
`default_nettype none

// A polar encoder. For each segment it clears a RAM, loads the bits, transforms them and sends them.
module stored_encoder (
    (* X_INTERFACE_INFO = "xilinx.com:signal:clock:1.0 clk CLK" *)
    (* X_INTERFACE_PARAMETER = "ASSOCIATED_BUSIF s_axis:m_axis, ASSOCIATED_RESET rst" *)
    input  wire       clk,           // Clock; everything happens on its rising edge
    (* X_INTERFACE_INFO = "xilinx.com:signal:reset:1.0 rst RST" *)
    (* X_INTERFACE_PARAMETER = "POLARITY ACTIVE_HIGH" *)
    input  wire       rst,           // Synchronous reset, active high; one clock is enough
    input  wire [7:0] s_axis_tdata,  // 8 payload bits, the first in bit 0
    input  wire       s_axis_tvalid, // A beat is on offer
    output wire       s_axis_tready, // The core takes it
    input  wire       s_axis_tlast,  // Ends a frame early, with zeros for the rest; may be tied low
    output wire [7:0] m_axis_tdata,  // 1 coded bits, the first in bit 0; zeros pad the last beat; the top 7 bits pad it
    output wire       m_axis_tvalid, // A beat is on offer
    input  wire       m_axis_tready, // The receiver takes it
    output wire       m_axis_tlast,  // The frame's last beat
    output wire [1:0] m_axis_tuser,  // With tlast: bit 0, the frame was short; bit 1, its tid has no code
    input  wire       s_axis_tid,    // With a frame's first beat: its code
    output wire       m_axis_tid     // The frame's s_axis_tid
);

    wire take;
    wire is_last;
    wire finished;
    wire cleared;
    wire transformed;
    wire read;

    // Input, and the parameters of the frame's code.
    reg awake_reg;
    wire stream_tready;
    wire stream_code;
    wire stream_primed;
    wire stream_present;
    wire stream_item;
    wire stream_blank;
    wire stream_frame_tid;
    wire stream_short;
    wire stream_unknown;
    stored_encoder__unpacker stream_inst (
        .clk(clk),
        .rst(rst),
        .awake(awake_reg),
        .defined(2'd3),
        .tdata(s_axis_tdata),
        .tvalid(s_axis_tvalid),
        .tlast(s_axis_tlast),
        .tid(s_axis_tid),
        .take(take),
        .is_last(is_last),
        .finished(finished),
        .tready(stream_tready),
        .code(stream_code),
        .primed(stream_primed),
        .present(stream_present),
        .item(stream_item),
        .blank(stream_blank),
        .frame_tid(stream_frame_tid),
        .short(stream_short),
        .unknown(stream_unknown)
    );
    assign s_axis_tready = stream_tready;
    wire [2:0] codes_first_row;
    stored_encoder__codes codes_inst (
        .clk(clk),
        .address(stream_code),
        .first_row(codes_first_row)
    );
    always @(posedge clk) begin
        if (rst) awake_reg <= 1'b0;
        else awake_reg <= 1'b1;
    end

    // Loading.
    wire loader_take;
    wire loader_is_last;
    wire loader_write;
    wire loader_value;
    wire [2:0] loader_place;
    wire loader_loaded;
    stored_encoder__loader loader_inst (
        .clk(clk),
        .rst(rst),
        .primed(stream_primed),
        .start(cleared),
        .present(stream_present),
        .payload(stream_item & !stream_blank),
        .first_row(codes_first_row),
        .take(loader_take),
        .is_last(loader_is_last),
        .write(loader_write),
        .value(loader_value),
        .place(loader_place),
        .loaded(loader_loaded)
    );
    assign take = loader_take;
    assign is_last = loader_is_last;

    // Sending.
    wire sender_reading;
    wire [2:0] sender_place;
    wire sender_hold;
    wire sender_paused;
    wire sender_finished;
    wire sender_tdata;
    wire sender_tvalid;
    wire [1:0] sender_tuser;
    wire sender_tlast;
    stored_encoder__sender sender_inst (
        .clk(clk),
        .rst(rst),
        .start(transformed),
        .read(read),
        .flags({stream_unknown, stream_short}),
        .tready(m_axis_tready),
        .last_column(3'd7),
        .reading(sender_reading),
        .place(sender_place),
        .hold(sender_hold),
        .paused(sender_paused),
        .finished(sender_finished),
        .tdata(sender_tdata),
        .tvalid(sender_tvalid),
        .tuser(sender_tuser),
        .tlast(sender_tlast)
    );
    assign finished = sender_finished;
    assign m_axis_tdata = {7'd0, sender_tdata};
    assign m_axis_tvalid = sender_tvalid;
    assign m_axis_tlast = sender_tlast;
    assign m_axis_tuser = sender_tuser;
    assign m_axis_tid = stream_frame_tid;

    // The codeword.
    wire workspace_cleared;
    wire workspace_transformed;
    wire workspace_read;
    stored_encoder__workspace workspace_inst (
        .clk(clk),
        .rst(rst),
        .clear(stream_primed | sender_paused),
        .transform(loader_loaded),
        .mask(8'd255),
        .write(loader_write),
        .value(loader_value),
        .place(sender_reading ? sender_place : loader_place),
        .hold(sender_hold),
        .cleared(workspace_cleared),
        .transformed(workspace_transformed),
        .read(workspace_read)
    );
    assign cleared = workspace_cleared;
    assign transformed = workspace_transformed;
    assign read = workspace_read;

endmodule

// Holds a codeword as 1 words of 8 bits. A word is read in one clock and written in the next.
module stored_encoder__workspace (
    input  wire       clk,         // Clock; everything happens on its rising edge
    input  wire       rst,         // Synchronous reset
    input  wire       clear,       // Start to clear every word
    input  wire       transform,   // Start to mask and transform the codeword
    input  wire [7:0] mask,        // The bits to keep, of the word of a clock ago
    input  wire       write,       // Add a bit
    input  wire       value,       // That bit
    input  wire [2:0] place,       // Its place, or the place to read
    input  wire       hold,        // Keep the bit that was last read
    output wire       cleared,     // The clearing is done
    output wire       transformed, // The transform is done
    output wire       read         // The bit at the place of a clock ago
);

    // A pass with no span visits every word. A pass with one visits each pair of words that far
    // apart, the upper and then the lower, which takes in the upper.
    reg sweeping_reg;
    reg clearing_reg;
    reg lower_reg;
    wire ends_pass = sweeping_reg;
    wire ends_round = ends_pass;
    wire ends = ends_round;
    always @(posedge clk) begin
        if (rst) sweeping_reg <= 1'b0;
        else sweeping_reg <= clear | transform | (sweeping_reg & !ends);
        if (!sweeping_reg) clearing_reg <= clear;
        if (!sweeping_reg) lower_reg <= 1'b0;
        else lower_reg <= 1'b0;
    end

    // A word that is read as it is written comes from the register that holds the last one written.
    reg writing_reg;
    reg again_reg;
    reg erases_reg;
    reg spreads_reg;
    reg joins_reg;
    reg adds_reg;
    reg [2:0] column_reg;
    wire [7:0] result;
    reg [7:0] written_reg;
    reg [7:0] codeword;
    reg [7:0] codeword_data;
    wire [7:0] operand = again_reg ? written_reg : codeword_data;
    wire [7:0] masked = operand & mask;
    wire [7:0] layer_1 = masked ^ ({1'b0, masked[7:1]} & 8'd85);
    wire [7:0] layer_2 = layer_1 ^ ({2'd0, layer_1[7:2]} & 8'd51);
    wire [7:0] layer_4 = layer_2 ^ ({4'd0, layer_2[7:4]} & 8'd15);
    wire [7:0] added = {column_reg == 3'd7, column_reg == 3'd6, column_reg == 3'd5, column_reg ==
        3'd4, column_reg == 3'd3, column_reg == 3'd2, column_reg == 3'd1, column_reg == 3'd0}
        & {8{adds_reg}};
    wire [7:0] joined = operand ^ (written_reg & {8{joins_reg}}) ^ added;
    assign result = (spreads_reg ? layer_4 : joined) & {8{!erases_reg}};
    always @(posedge clk) begin
        if (rst) writing_reg <= 1'b0;
        else writing_reg <= sweeping_reg | write;
        again_reg <= writing_reg;
        erases_reg <= sweeping_reg & clearing_reg;
        spreads_reg <= sweeping_reg;
        joins_reg <= sweeping_reg & lower_reg;
        adds_reg <= write & value;
        if (!hold) column_reg <= place;
        written_reg <= result;
        if (writing_reg) codeword <= result;
        if (!hold) codeword_data <= codeword;
    end

    reg cleared_reg;
    reg transformed_reg;
    assign cleared = cleared_reg;
    assign transformed = transformed_reg;
    assign read = column_reg[2] ? (column_reg[1] ? (column_reg[0] ? codeword_data[7]
        : codeword_data[6])
        : column_reg[0] ? codeword_data[5]
        : codeword_data[4])
        : column_reg[1] ? (column_reg[0] ? codeword_data[3]
        : codeword_data[2])
        : column_reg[0] ? codeword_data[1]
        : codeword_data[0];
    always @(posedge clk) begin
        if (rst) cleared_reg <= 1'b0;
        else cleared_reg <= ends & clearing_reg;
        if (rst) transformed_reg <= 1'b0;
        else transformed_reg <= ends & !clearing_reg;
    end

endmodule

// Sends a segment's coded bits, one a clock, in beats of 1. The whole pipeline waits with a beat.
module stored_encoder__sender (
    input  wire       clk,         // Clock; everything happens on its rising edge
    input  wire       rst,         // Synchronous reset
    input  wire       start,       // A segment's codeword is ready
    input  wire       read,        // The bit at the place of a clock ago
    input  wire [1:0] flags,       // The frame's tuser
    input  wire       tready,      // The stream takes a beat
    input  wire [2:0] last_column, // The symbols of a segment, or the interleaver's side, less 1
    output wire       reading,     // A bit is to be read
    output wire [2:0] place,       // Its place
    output wire       hold,        // The bit that was read must wait
    output wire       paused,      // The first of two segments has been read
    output wire       finished,    // The frame has been sent
    output wire       tdata,       // The stream's data
    output wire       tvalid,      // A beat is on offer
    output wire [1:0] tuser,       // The frame's flags
    output wire       tlast        // It ends the frame
);

    // After the last segment come zeros: the one of an odd length, and those that fill the beat.
    reg running_reg;
    reg padding_reg;
    reg tvalid_reg;
    wire moving = !tvalid_reg | tready;
    wire advance = running_reg & moving;
    wire walker_is_last;
    wire [2:0] walker_place;
    stored_encoder__walker walker_inst (
        .clk(clk),
        .restart(!running_reg),
        .advance(advance),
        .last_column(last_column),
        .is_last(walker_is_last),
        .place(walker_place)
    );
    wire ends_segment = running_reg & walker_is_last;
    wire issues = running_reg | padding_reg;
    wire fills_beat = issues;
    wire ends_frame = fills_beat & (padding_reg | ends_segment);
    always @(posedge clk) begin
        if (rst) running_reg <= 1'b0;
        else running_reg <= start | (running_reg & !(ends_segment & moving));
        if (rst) padding_reg <= 1'b0;
        else if (moving) padding_reg <= (padding_reg | ends_segment) & !ends_frame;
    end

    // Stage 1 reads the bit, and stage 2 shifts it into the beat.
    reg issues_s1;
    reg issues_s2;
    reg coded_s1;
    reg coded_s2;
    reg fills_s1;
    reg fills_s2;
    reg closes_s1;
    reg closes_s2;
    reg pauses_s1;
    reg pauses_s2;
    reg beat_reg;
    reg tlast_reg;
    reg paused_reg;
    always @(posedge clk) begin
        if (rst) issues_s1 <= 1'b0;
        else if (moving) issues_s1 <= issues;
        if (rst) issues_s2 <= 1'b0;
        else if (moving) issues_s2 <= issues_s1;
        if (rst) coded_s1 <= 1'b0;
        else if (moving) coded_s1 <= running_reg;
        if (rst) coded_s2 <= 1'b0;
        else if (moving) coded_s2 <= coded_s1;
        if (rst) fills_s1 <= 1'b0;
        else if (moving) fills_s1 <= fills_beat;
        if (rst) fills_s2 <= 1'b0;
        else if (moving) fills_s2 <= fills_s1;
        if (rst) closes_s1 <= 1'b0;
        else if (moving) closes_s1 <= ends_frame;
        if (rst) closes_s2 <= 1'b0;
        else if (moving) closes_s2 <= closes_s1;
        if (rst) pauses_s1 <= 1'b0;
        else if (moving) pauses_s1 <= 1'b0;
        if (rst) pauses_s2 <= 1'b0;
        else if (moving) pauses_s2 <= pauses_s1;
        if (issues_s2 & moving) beat_reg <= read & coded_s2;
        if (rst) tvalid_reg <= 1'b0;
        else if (moving) tvalid_reg <= fills_s2;
        if (moving) tlast_reg <= closes_s2;
        if (rst) paused_reg <= 1'b0;
        else paused_reg <= pauses_s2 & moving;
    end

    assign reading = coded_s1;
    assign place = walker_place;
    assign hold = coded_s2 & !moving;
    assign paused = paused_reg;
    assign finished = tvalid_reg & tlast_reg & tready;
    assign tdata = beat_reg;
    assign tvalid = tvalid_reg;
    assign tuser = flags & {2{tlast_reg}};
    assign tlast = tlast_reg;

endmodule

// Gives the place in the codeword of each symbol of a segment, in the order sent.
module stored_encoder__walker (
    input  wire       clk,         // Clock; everything happens on its rising edge
    input  wire       restart,     // Goes to the first symbol
    input  wire       advance,     // Goes to the next
    input  wire [2:0] last_column, // The symbols of a segment, or the interleaver's side, less 1
    output wire       is_last,     // This symbol ends the segment
    output wire [2:0] place        // The place of the symbol that was last advanced over
);

    reg [2:0] column_reg;
    always @(posedge clk) begin
        if (restart) column_reg <= 3'd0;
        else if (advance) column_reg <= column_reg + 3'd1;
    end

    // Skip the punctured bits. A repetition wraps round.
    wire [2:0] selected = column_reg;
    reg [2:0] place_reg;
    always @(posedge clk) begin
        if (advance) place_reg <= selected;
    end

    assign is_last = column_reg == last_column;
    assign place = place_reg;

endmodule

// Gives each bit of a segment with its place: the payload, then the check bits.
module stored_encoder__loader (
    input  wire       clk,       // Clock; everything happens on its rising edge
    input  wire       rst,       // Synchronous reset
    input  wire       primed,    // A frame has begun
    input  wire       start,     // Load its next segment
    input  wire       present,   // A payload bit is here
    input  wire       payload,   // That bit
    input  wire [2:0] first_row, // Where the code's program starts
    output wire       take,      // The payload bit is taken, if there is one
    output wire       is_last,   // It is the frame's last
    output wire       write,     // A bit is to be written
    output wire       value,     // That bit
    output wire [2:0] place,     // Its place
    output wire       loaded     // It is the segment's last
);

    reg [2:0] row_reg;
    reg loading_reg;
    wire [2:0] address;
    wire [2:0] program_place;
    wire program_ends_payload;
    wire program_ends_segment;
    stored_encoder__program program_inst (
        .clk(clk),
        .address(address),
        .place(program_place),
        .ends_payload(program_ends_payload),
        .ends_segment(program_ends_segment)
    );
    wire step = loading_reg & present;
    wire ends = step & program_ends_segment;
    assign address = primed ? first_row : step ? (row_reg + 3'd1) : row_reg;
    always @(posedge clk) begin
        row_reg <= address;
        if (rst) loading_reg <= 1'b0;
        else loading_reg <= start | (loading_reg & !ends);
    end

    // Each payload bit flips some of the check bits, which then shift out.
    reg value_reg;
    reg [2:0] place_reg;
    reg write_reg;
    reg loaded_reg;
    always @(posedge clk) begin
        value_reg <= payload;
        place_reg <= program_place;
        if (rst) write_reg <= 1'b0;
        else write_reg <= step;
        if (rst) loaded_reg <= 1'b0;
        else loaded_reg <= ends;
    end

    assign take = loading_reg;
    assign is_last = program_ends_payload;
    assign write = write_reg;
    assign value = value_reg;
    assign place = place_reg;
    assign loaded = loaded_reg;

endmodule

// The bits of each code, in the order of loading.
//   place: Where the bit goes
//   ends_payload: It is the frame's last payload bit
//   ends_segment: It is its segment's last bit
// A row is {ends_segment, ends_payload, place[2:0]}.
module stored_encoder__program (
    input  wire       clk,          // Clock; everything happens on its rising edge
    input  wire [2:0] address,      // The row to read
    output wire [2:0] place,
    output wire       ends_payload,
    output wire       ends_segment
);

    reg [4:0] row_reg;
    assign place = row_reg[2:0];
    assign ends_payload = row_reg[3];
    assign ends_segment = row_reg[4];
    always @(posedge clk) begin
        case (address)
            3'd0: row_reg <= {1'b0, 1'b0, 3'd3}; // code 0, payload bit 0, at 3
            3'd1: row_reg <= {1'b0, 1'b0, 3'd5}; // code 0, payload bit 1, at 5
            3'd2: row_reg <= {1'b0, 1'b0, 3'd6}; // code 0, payload bit 2, at 6
            3'd3: row_reg <= {1'b1, 1'b1, 3'd7}; // code 0, payload bit 3, at 7
            3'd4: row_reg <= {1'b0, 1'b0, 3'd6}; // code 1, payload bit 0, at 6
            3'd5: row_reg <= {1'b1, 1'b1, 3'd7}; // code 1, payload bit 1, at 7
            default: row_reg <= 5'd0;
        endcase
    end

endmodule

// A row for each code.
//   first_row: Where the code's program starts
// A row is {first_row[2:0]}.
module stored_encoder__codes (
    input  wire       clk,       // Clock; everything happens on its rising edge
    input  wire       address,   // The row to read
    output wire [2:0] first_row
);

    reg [2:0] row_reg;
    assign first_row = row_reg;
    always @(posedge clk) begin
        case (address)
            1'd0: row_reg <= {3'd0}; // 4 payload bits to 8
            1'd1: row_reg <= {3'd4}; // 2 payload bits to 8
            default: row_reg <= 3'd0;
        endcase
    end

endmodule

// Hands on a frame's items one at a time, and makes up those that an early tlast left out.
// It takes the next frame once it is told that this one is finished with.
module stored_encoder__unpacker (
    input  wire       clk,       // Clock; everything happens on its rising edge
    input  wire       rst,       // Synchronous reset
    input  wire       awake,     // A frame may start; clear in the clock after a reset
    input  wire [1:0] defined,   // For each tid, whether it has a code
    input  wire [7:0] tdata,     // The stream's data
    input  wire       tvalid,    // The stream offers a beat
    input  wire       tlast,     // The beat ends its frame
    input  wire       tid,       // With a first beat: the frame's code
    input  wire       take,      // Takes the item, if there is one
    input  wire       is_last,   // That item is the frame's last
    input  wire       finished,  // The frame's code and flags are no longer needed
    output wire       tready,    // The beat is taken
    output wire       code,      // The row of the frame's code
    output wire       primed,    // A frame has begun, and that row has just been read
    output wire       present,   // There is an item
    output wire       item,      // That item
    output wire       blank,     // It counts for nothing
    output wire       frame_tid, // The frame's tid
    output wire       short,     // It ended early
    output wire       unknown    // Its tid has no code
);

    reg busy_reg;
    reg open_reg;
    reg holding_reg;
    reg short_reg;
    reg [7:0] beat_reg;
    reg [2:0] index_reg;
    reg final_beat_reg;
    wire idle = awake & !busy_reg;
    wire has_item = holding_reg | short_reg;
    wire closing = take & has_item & is_last;
    wire emptying = take & holding_reg & (index_reg == 3'd7);
    wire wants = open_reg & !final_beat_reg & (!holding_reg | (emptying & !is_last));
    wire ready = idle | wants;
    wire accept = tvalid & ready;
    wire first = tvalid & idle;
    always @(posedge clk) begin
        if (rst) busy_reg <= 1'b0;
        else busy_reg <= first | (busy_reg & !finished);
        if (rst) open_reg <= 1'b0;
        else open_reg <= first | (open_reg & !closing);
        if (rst) holding_reg <= 1'b0;
        else holding_reg <= accept | (holding_reg & !emptying & !closing);
        if (first) short_reg <= 1'b0;
        else short_reg <= short_reg | (emptying & final_beat_reg & !closing);
        if (accept) final_beat_reg <= tlast;
        if (accept) index_reg <= 3'd0;
        else if (take) index_reg <= index_reg + 3'd1;
        if (accept | take) beat_reg <= accept ? tdata : {tdata[7], beat_reg[7:1]};
    end

    // A frame whose tid has no code is treated as one of code 0.
    reg unknown_reg;
    reg tid_reg;
    reg started_reg;
    reg primed_reg;
    always @(posedge clk) begin
        if (first) unknown_reg <= !(tid ? defined[1] : defined[0]);
        if (first) tid_reg <= tid;
        if (rst) started_reg <= 1'b0;
        else started_reg <= first;
        if (rst) primed_reg <= 1'b0;
        else primed_reg <= started_reg;
    end

    assign tready = ready;
    assign code = tid_reg & !unknown_reg;
    assign primed = primed_reg;
    assign present = has_item;
    assign item = beat_reg[0];
    assign blank = short_reg | unknown_reg;
    assign frame_tid = tid_reg;
    assign short = short_reg;
    assign unknown = unknown_reg;

endmodule

`default_nettype wire
// verilator lint_restore

// stored: 7-level SC decoder for 2 polar codes
//
//   Codes         tid 0: (8, 4), construction de, natural bit order, made for 3 dB
//                 tid 1: (8, 2), construction de, natural bit order, made for 3.75 dB
//   Decoder       SC (L = 1), node metric
//   Levels        7, from the channel down
//   Architecture  list, 1 lane, fold 8, 1 frame in flight, logic depth 16
//   Beats         1 4-bit sample in, 8 bits out
//   Latency       at most 110 clocks, for any input
//   Worst case    a frame every 107 clocks, of any code
//   On average    tid 0: a frame every 31 clocks: 25.81 Mb/s coded for each 100 MHz, over 201 frames at 3 dB
//                 tid 1: a frame every 19 clocks: 42.11 Mb/s coded for each 100 MHz, over 201 frames at 3.75 dB
//
// Made by tripolar 0.1.0 with
//   tripolar generate design.json design-1.json --name stored --in-symbols 1 --soft-bits 4 --logic-depth 16 --byte-align --fold 8 --in-flight 1 --encoder -o DIR

// verilator lint_save
// Nothing here has a delay, so any timescale will do, or none.
// verilator lint_off TIMESCALEMOD
`default_nettype none

// A list decoder for the polar code that s_axis_tid names, with L = 1. It works on 8 messages a clock.
//   tid 0: (8, 4)
//   tid 1: (8, 2)
module stored (
    (* X_INTERFACE_INFO = "xilinx.com:signal:clock:1.0 clk CLK" *)
    (* X_INTERFACE_PARAMETER = "ASSOCIATED_BUSIF s_axis:m_axis, ASSOCIATED_RESET rst" *)
    input  wire       clk,           // Clock; everything happens on its rising edge
    (* X_INTERFACE_INFO = "xilinx.com:signal:reset:1.0 rst RST" *)
    (* X_INTERFACE_PARAMETER = "POLARITY ACTIVE_HIGH" *)
    input  wire       rst,           // Synchronous reset, active high; one clock is enough
    input  wire [7:0] step,          // The sample that makes one level, in sixteenths; unsigned
    input  wire [7:0] s_axis_tdata,  // 1 signed 4-bit samples, the first in the low bits; positive favours 0; the top 4 bits pad it
    input  wire       s_axis_tvalid, // A beat is on offer
    output wire       s_axis_tready, // The core takes it
    input  wire       s_axis_tlast,  // Ends a frame before its code's length, erasing the rest; may be tied low
    output wire [7:0] m_axis_tdata,  // 8 payload bits, the first in bit 0; zeros pad the last beat
    output wire       m_axis_tvalid, // A beat is on offer
    input  wire       m_axis_tready, // The receiver takes it
    output wire       m_axis_tlast,  // The frame's last beat
    output wire [1:0] m_axis_tuser,  // With tlast: bit 0, the frame was short; bit 1, no path passed the CRC, or no such code
    input  wire       s_axis_tid,    // With a frame's first beat: its code
    output wire       m_axis_tid     // The frame's s_axis_tid
);

    wire space;
    wire taken;
    wire leaving;
    wire sender_idle;
    wire channel_address;

    // Input: frames load while others are decoded.
    wire front_begun;
    wire front_tready;
    wire front_row;
    wire [7:0] front_sign;
    wire [15:0] front_magnitude;
    wire [7:0] front_certain;
    wire front_valid;
    wire front_ending;
    wire front_code;
    wire front_short;
    wire front_unknown;
    wire front_second;
    stored__front front_inst (
        .clk(clk),
        .rst(rst),
        .step(step),
        .defined(2'd3),
        .tdata(s_axis_tdata[3:0]),
        .tvalid(s_axis_tvalid),
        .tlast(s_axis_tlast),
        .tid(s_axis_tid),
        .space(space),
        .last_column(3'd7),
        .begun(front_begun),
        .tready(front_tready),
        .row(front_row),
        .sign(front_sign),
        .magnitude(front_magnitude),
        .certain(front_certain),
        .valid(front_valid),
        .ending(front_ending),
        .code(front_code),
        .short(front_short),
        .unknown(front_unknown),
        .second(front_second)
    );
    assign s_axis_tready = front_tready;
    wire store_room;
    wire store_waiting;
    wire store_waiting_frame;
    wire store_waiting_code;
    wire [2:0] store_oldest_tag;
    wire [7:0] store_sign;
    wire [15:0] store_magnitude;
    stored__frame_store store_inst (
        .clk(clk),
        .rst(rst),
        .ending(front_ending),
        .write(front_valid),
        .in_sign(front_sign),
        .in_magnitude(front_magnitude),
        .in_tag({front_code, front_unknown, front_short}),
        .taken(taken),
        .leaving(leaving),
        .address(channel_address),
        .room(store_room),
        .waiting(store_waiting),
        .waiting_frame(store_waiting_frame),
        .waiting_code(store_waiting_code),
        .oldest_tag(store_oldest_tag),
        .sign(store_sign),
        .magnitude(store_magnitude)
    );
    assign space = store_room;

    // Decoding.
    wire engine_address;
    wire engine_taken;
    wire engine_leaving;
    wire engine_codeword_valid;
    wire [7:0] engine_codeword;
    wire engine_failed;
    stored__engine engine_inst (
        .clk(clk),
        .rst(rst),
        .waiting(store_waiting),
        .waiting_frame(store_waiting_frame),
        .waiting_code(store_waiting_code),
        .channel_sign(store_sign),
        .channel_magnitude(store_magnitude),
        .readout_idle(sender_idle),
        .address(engine_address),
        .taken(engine_taken),
        .leaving(engine_leaving),
        .codeword_valid(engine_codeword_valid),
        .codeword(engine_codeword),
        .failed(engine_failed)
    );
    assign taken = engine_taken;
    assign leaving = engine_leaving;
    assign channel_address = engine_address;

    // Output: a frame is sent while the next are decoded.
    wire readout_idle;
    wire readout_answered;
    wire [3:0] readout_tdata;
    wire readout_tvalid;
    wire readout_tlast;
    wire [1:0] readout_tuser;
    wire readout_tid;
    stored__readout readout_inst (
        .clk(clk),
        .rst(rst),
        .claim(leaving),
        .tag(store_oldest_tag),
        .loading(engine_codeword_valid),
        .codeword(engine_codeword),
        .failed(engine_failed),
        .tready(m_axis_tready),
        .idle(readout_idle),
        .answered(readout_answered),
        .tdata(readout_tdata),
        .tvalid(readout_tvalid),
        .tlast(readout_tlast),
        .tuser(readout_tuser),
        .tid(readout_tid)
    );
    assign sender_idle = readout_idle;
    assign m_axis_tid = readout_tid;
    assign m_axis_tdata = {4'd0, readout_tdata};
    assign m_axis_tvalid = readout_tvalid;
    assign m_axis_tlast = readout_tlast;
    assign m_axis_tuser = readout_tuser;

    wire unused = &{1'b0, readout_answered, front_second, front_certain, front_row, front_begun,
        s_axis_tdata[7:4]};

endmodule

// Takes a codeword, and sends its payload. A bit is worked out every clock, but while a beat waits.
module stored__readout (
    input  wire       clk,      // Clock; everything happens on its rising edge
    input  wire       rst,      // Synchronous reset
    input  wire       claim,    // A codeword is about to come
    input  wire [2:0] tag,      // With that, its frame's tag: {code, unknown, short}
    input  wire       loading,  // A word of it is here
    input  wire [7:0] codeword, // That word
    input  wire       failed,   // With that: it fails the CRC
    input  wire       tready,   // The stream takes a beat
    output wire       idle,     // A codeword may come
    output wire       answered, // A reply ends
    output wire [3:0] tdata,    // The stream's data
    output wire       tvalid,   // A beat is on offer
    output wire       tlast,    // It ends the frame
    output wire [1:0] tuser,    // The frame's flags
    output wire       tid       // Its tid
);

    reg busy_reg;
    reg sending_reg;
    reg full_reg;
    reg last_reg;
    wire flow = !full_reg;
    reg [2:0] tag_reg;
    wire frame_short = tag_reg[0];
    wire frame_unknown = tag_reg[1];
    wire frame_code = tag_reg[2];
    reg failed_reg;
    wire [2:0] directory_first_pass;
    wire [2:0] directory_first_bit;
    stored__directory_rom directory_inst (
        .clk(clk),
        .address(frame_code & !frame_unknown),
        .first_pass(directory_first_pass),
        .first_bit(directory_first_bit)
    );
    always @(posedge clk) begin
        if (claim & flow) tag_reg <= tag;
        if (loading & flow) failed_reg <= failed | frame_unknown;
    end

    // The payload bits in turn. While a beat waits, the table is asked for the same row again.
    wire stored;
    reg [2:0] index_reg;
    reg [2:0] asked_reg;
    wire [2:0] position_column;
    wire position_padding;
    wire position_last;
    stored__position_rom position_inst (
        .clk(clk),
        .address(flow ? index_reg : asked_reg),
        .column(position_column),
        .padding(position_padding),
        .last(position_last)
    );
    reg located_reg;
    wire stop = located_reg & position_last;
    assign stored = loading;
    reg held_valid_reg;
    reg [2:0] held_column_reg;
    reg held_padding_reg;
    reg held_last_reg;
    reg [7:0] word_reg;
    always @(posedge clk) begin
        if (flow) index_reg <= sending_reg ? (index_reg + 3'd1) : directory_first_bit;
        if (flow) asked_reg <= index_reg;
        if (rst) located_reg <= 1'b0;
        else if (flow) located_reg <= sending_reg & !stop;
        if (rst) sending_reg <= 1'b0;
        else sending_reg <= stored | (sending_reg & !(stop & flow));
        if (rst) held_valid_reg <= 1'b0;
        else if (flow) held_valid_reg <= located_reg;
        if (flow) held_column_reg <= position_column;
        if (flow) held_padding_reg <= position_padding;
        if (flow) held_last_reg <= position_last;
        if (loading) word_reg <= codeword;
    end

    // A systematic code's payload bit is one bit of the word. Any other's is the parity of the
    // bits whose index has all the ones of its own.
    wire [3:0] part_of_4 = held_column_reg[2] ? word_reg[7:4] : (word_reg[3:0] ^ word_reg[7:4]);
    wire [1:0] part_of_2 = held_column_reg[1] ? part_of_4[3:2] : (part_of_4[1:0] ^ part_of_4[3:2]);
    wire part_of_1 = held_column_reg[0] ? part_of_2[1] : (part_of_2[0] ^ part_of_2[1]);
    reg bit_reg;
    reg bit_valid_reg;
    reg bit_last_reg;
    always @(posedge clk) begin
        if (flow) bit_reg <= part_of_1 & !held_padding_reg;
        if (rst) bit_valid_reg <= 1'b0;
        else if (flow) bit_valid_reg <= held_valid_reg;
        if (flow) bit_last_reg <= held_last_reg;
    end

    // The output beat is gathered in place. A second segment goes on where the first stopped.
    wire shift = bit_valid_reg & flow;
    reg [1:0] gathered_reg;
    wire completes = shift & (gathered_reg == 2'd3);
    reg [3:0] data_reg;
    wire last_taken = full_reg & tready & last_reg;
    always @(posedge clk) begin
        if (completes | rst) gathered_reg <= 2'd0;
        else if (shift) gathered_reg <= gathered_reg + 2'd1;
        if (shift) data_reg <= {bit_reg, data_reg[3:1]};
        if (shift) last_reg <= bit_last_reg;
        if (rst) full_reg <= 1'b0;
        else full_reg <= completes | (full_reg & !tready);
        if (rst) busy_reg <= 1'b0;
        else busy_reg <= claim | (busy_reg & !last_taken);
    end

    assign idle = !busy_reg & flow;
    assign answered = last_taken;
    assign tdata = data_reg;
    assign tvalid = full_reg;
    assign tlast = last_reg;
    assign tuser = {failed_reg, frame_short};
    assign tid = frame_code;

    wire unused = &{1'b0, directory_first_pass};

endmodule

// Where each payload bit is in the readout's buffer.
//   column: The bit's place in its word
//   padding: A zero is sent
//   last: The bit ends the frame
// A row is {last, padding, column[2:0]}.
module stored__position_rom (
    input  wire       clk,     // Clock; everything happens on its rising edge
    input  wire [2:0] address, // The row to read
    output wire [2:0] column,
    output wire       padding,
    output wire       last
);

    reg [4:0] row_reg;
    assign column = row_reg[2:0];
    assign padding = row_reg[3];
    assign last = row_reg[4];
    always @(posedge clk) begin
        case (address)
            3'd0: row_reg <= {1'b0, 1'b0, 3'd3}; // code 0: bit 3
            3'd1: row_reg <= {1'b0, 1'b0, 3'd5}; // code 0: bit 5
            3'd2: row_reg <= {1'b0, 1'b0, 3'd6}; // code 0: bit 6
            3'd3: row_reg <= {1'b1, 1'b0, 3'd7}; // code 0: bit 7
            3'd4: row_reg <= {1'b0, 1'b0, 3'd6}; // code 1: bit 6
            3'd5: row_reg <= {1'b0, 1'b0, 3'd7}; // code 1: bit 7
            3'd6: row_reg <= {1'b0, 1'b1, 3'd0}; // code 1: padding
            3'd7: row_reg <= {1'b1, 1'b1, 3'd0}; // code 1: padding
            default: row_reg <= 5'd0;
        endcase
    end

endmodule

// Decodes the stored frames. Stage s of the pipeline is s clocks after the sequencer's beat.
module stored__engine (
    input  wire        clk,               // Clock; everything happens on its rising edge
    input  wire        rst,               // Synchronous reset
    input  wire        waiting,           // A whole frame is stored
    input  wire        waiting_frame,     // Its place in the store
    input  wire        waiting_code,      // Its row of the directory
    input  wire [7:0]  channel_sign,      // The word at the address of a clock ago: set if negative
    input  wire [15:0] channel_magnitude, // The word at the address of a clock ago: 2 planes of 8 bits, the least significant lowest
    input  wire        readout_idle,      // The readout can take a codeword
    output wire        address,           // A frame's place in the store, and a word of it
    output wire        taken,             // The waiting frame is taken
    output wire        leaving,           // The oldest frame is decoded
    output wire        codeword_valid,    // A word of its codeword is here
    output wire [7:0]  codeword,          // That word
    output wire        failed             // The codeword fails the CRC
);

    // The sequencer, and what it hears from the end of the pipeline.
    wire retired;
    wire [2:0] directory_first_pass;
    wire [2:0] directory_first_bit;
    stored__directory_rom directory_inst (
        .clk(clk),
        .address(waiting_code),
        .first_pass(directory_first_pass),
        .first_bit(directory_first_bit)
    );
    wire [2:0] beat_pass;
    wire beat_active;
    wire beat_frame;
    wire beat_first;
    wire beat_fresh;
    wire [2:0] beat_decided;
    wire [2:0] beat_index;
    wire beat_sorting;
    wire beat_emitting;
    wire beat_clear;
    wire beat_valid;
    wire beat_taken;
    wire beat_leaving;
    stored__sequencer beat_inst (
        .clk(clk),
        .rst(rst),
        .waiting(waiting),
        .waiting_frame(waiting_frame),
        .readout_idle(readout_idle),
        .retired(retired),
        .first_pass(directory_first_pass),
        .pass(beat_pass),
        .active(beat_active),
        .frame(beat_frame),
        .first(beat_first),
        .fresh(beat_fresh),
        .decided(beat_decided),
        .index(beat_index),
        .sorting(beat_sorting),
        .emitting(beat_emitting),
        .clear(beat_clear),
        .valid(beat_valid),
        .taken(beat_taken),
        .leaving(beat_leaving)
    );
    // ---- Stage 0 ----
    wire pass_ends = beat_valid;
    wire offering = beat_valid & beat_sorting;
    wire emitting = beat_valid & beat_emitting & beat_active;
    wire closing = pass_ends & beat_sorting;

    // The survivors of each context's last sorting. One is {word}.
    // ---- Stage 0 ----
    wire first_list_write;
    wire first_list_write_data;
    reg first_list;
    reg first_list_data;
    wire listed_word = first_list_data;
    // ---- Stage 1 ----
    reg beat_fresh_d1;
    wire new_word = listed_word & beat_fresh_d1;
    always @(posedge clk) begin
        if (first_list_write) first_list <= first_list_write_data;
        first_list_data <= first_list;
        beat_fresh_d1 <= beat_fresh;
    end

    // The memories' write ports, which are driven further down.
    wire records_write;
    wire records_write_address;
    wire [7:0] records_write_data;

    // The path's record. Passes write it to the two banks in turn.
    // ---- Stage 0 ----
    wire parent_bank = !beat_pass[0];
    // ---- Stage 1 ----
    reg parent_bank_d1;
    (* no_rw_check, ramstyle = "no_rw_check" *) reg [7:0] records [0:1];
    reg [7:0] records_data;
    // ---- Stage 2 ----
    reg new_word_d1;
    reg beat_first_d1;
    reg beat_first_d2;
    reg beat_fresh_d2;
    reg [2:0] beat_decided_d1;
    reg [2:0] beat_decided_d2;
    reg beat_clear_d1;
    reg beat_clear_d2;
    wire [7:0] path_record;
    stored__path_update path_inst (
        .clk(clk),
        .parent(records_data),
        .word(new_word_d1),
        .first(beat_first_d2),
        .fresh(beat_fresh_d2),
        .decided(beat_decided_d2),
        .clear(beat_clear_d2),
        .record(path_record)
    );
    wire [7:0] path_codeword = path_record;
    always @(posedge clk) begin
        parent_bank_d1 <= parent_bank;
        if (records_write) records[records_write_address] <= records_write_data;
        records_data <= records[parent_bank_d1];
        new_word_d1 <= new_word;
        beat_first_d1 <= beat_first;
        beat_first_d2 <= beat_first_d1;
        beat_fresh_d2 <= beat_fresh_d1;
        beat_decided_d1 <= beat_decided;
        beat_decided_d2 <= beat_decided_d1;
        beat_clear_d1 <= beat_clear;
        beat_clear_d2 <= beat_clear_d1;
    end

    // A word of the node that the pass reads, as the path sees it.
    // ---- Stage 2 ----
    wire [23:0] node = {channel_magnitude, channel_sign};
    // ---- Stage 3 ----
    reg [23:0] node_d1;
    wire [7:0] root_sign = node_d1[7:0] ^ path_codeword;
    wire [15:0] root_magnitude = node_d1[23:8];
    always @(posedge clk) begin
        node_d1 <= node;
    end

    // The bottom of the tree.
    // ---- Stage 1 ----
    reg [2:0] beat_pass_d1;
    // ---- Stage 3 ----
    reg [2:0] beat_index_d1;
    reg [2:0] beat_index_d2;
    reg [2:0] beat_index_d3;
    wire [3:0] tree_chosen4_sign;
    wire [7:0] tree_chosen4_magnitude;
    wire [1:0] tree_chosen2_sign;
    wire [3:0] tree_chosen2_magnitude;
    wire tree_chosen1_sign;
    wire [1:0] tree_chosen1_magnitude;
    stored__tree tree_inst (
        .clk(clk),
        .root_sign(root_sign),
        .root_magnitude(root_magnitude),
        .index(beat_index_d3),
        .chosen4_sign(tree_chosen4_sign),
        .chosen4_magnitude(tree_chosen4_magnitude),
        .chosen2_sign(tree_chosen2_sign),
        .chosen2_magnitude(tree_chosen2_magnitude),
        .chosen1_sign(tree_chosen1_sign),
        .chosen1_magnitude(tree_chosen1_magnitude)
    );
    always @(posedge clk) begin
        beat_pass_d1 <= beat_pass;
        beat_index_d1 <= beat_index;
        beat_index_d2 <= beat_index_d1;
        beat_index_d3 <= beat_index_d2;
    end

    // The children.
    // ---- Stage 3 ----
    wire [4:0] tally_agree0;
    wire [4:0] tally_disagree0;
    stored__tally tally_inst (
        .clk(clk),
        .index(beat_index_d3),
        .block1_sign(tree_chosen1_sign),
        .block1_magnitude(tree_chosen1_magnitude),
        .block2_sign(tree_chosen2_sign),
        .block2_magnitude(tree_chosen2_magnitude),
        .block4_sign(tree_chosen4_sign),
        .block4_magnitude(tree_chosen4_magnitude),
        .block8_sign(root_sign),
        .block8_magnitude(root_magnitude),
        .agree0(tally_agree0),
        .disagree0(tally_disagree0)
    );
    // ---- Stage 4 ----
    reg [2:0] beat_index_d4;
    wire decision_better_word;
    stored__decision decision_inst (
        .index(beat_index_d4),
        .agree0(tally_agree0),
        .disagree0(tally_disagree0),
        .better_word(decision_better_word)
    );
    always @(posedge clk) begin
        beat_index_d4 <= beat_index_d3;
    end

    // What the pass leaves in the memories.
    // ---- Stage 3 ----
    reg beat_valid_d1;
    reg beat_valid_d2;
    reg beat_valid_d3;
    reg [2:0] beat_pass_d2;
    reg [2:0] beat_pass_d3;
    assign records_write = beat_valid_d3;
    assign records_write_address = beat_pass_d3[0];
    assign records_write_data = path_record;
    always @(posedge clk) begin
        beat_valid_d1 <= beat_valid;
        beat_valid_d2 <= beat_valid_d1;
        beat_valid_d3 <= beat_valid_d2;
        beat_pass_d2 <= beat_pass_d1;
        beat_pass_d3 <= beat_pass_d2;
    end

    // The sorter, and the way back to the list memory.
    wire merge;
    // ---- Stage 4 ----
    reg offering_d1;
    reg offering_d2;
    reg offering_d3;
    reg offering_d4;
    reg closing_d1;
    reg closing_d2;
    reg closing_d3;
    reg closing_d4;
    wire sorter_survivors;
    stored__sorter sorter_inst (
        .clk(clk),
        .rst(rst),
        .offering(offering_d4),
        .ranking(1'b1),
        .closing(closing_d4),
        .merge(merge),
        .better_words(decision_better_word),
        .worse_words(decision_better_word),
        .survivors(sorter_survivors)
    );
    reg beat_active_d1;
    reg beat_active_d2;
    reg beat_active_d3;
    reg beat_active_d4;
    wire pruner_first_write;
    wire pruner_first_data;
    stored__pruner pruner_inst (
        .clk(clk),
        .rst(rst),
        .closing(closing_d4),
        .active(beat_active_d4),
        .survivors(sorter_survivors),
        .first_write(pruner_first_write),
        .first_data(pruner_first_data)
    );
    assign merge = 1'b1;
    assign first_list_write = pruner_first_write;
    assign first_list_write_data = pruner_first_data;
    always @(posedge clk) begin
        if (rst) offering_d1 <= 1'b0;
        else offering_d1 <= offering;
        if (rst) offering_d2 <= 1'b0;
        else offering_d2 <= offering_d1;
        if (rst) offering_d3 <= 1'b0;
        else offering_d3 <= offering_d2;
        if (rst) offering_d4 <= 1'b0;
        else offering_d4 <= offering_d3;
        if (rst) closing_d1 <= 1'b0;
        else closing_d1 <= closing;
        if (rst) closing_d2 <= 1'b0;
        else closing_d2 <= closing_d1;
        if (rst) closing_d3 <= 1'b0;
        else closing_d3 <= closing_d2;
        if (rst) closing_d4 <= 1'b0;
        else closing_d4 <= closing_d3;
        beat_active_d1 <= beat_active;
        beat_active_d2 <= beat_active_d1;
        beat_active_d3 <= beat_active_d2;
        beat_active_d4 <= beat_active_d3;
    end

    // A pass retires just early enough for its frame's next pass to find the results.
    // ---- Stage 3 ----
    reg emitting_d1;
    reg emitting_d2;
    reg emitting_d3;
    reg pass_ends_d1;
    reg pass_ends_d2;
    reg pass_ends_d3;
    reg beat_sorting_d1;
    reg beat_sorting_d2;
    reg beat_sorting_d3;
    assign retired = pass_ends_d3 & beat_sorting_d3;
    always @(posedge clk) begin
        if (rst) emitting_d1 <= 1'b0;
        else emitting_d1 <= emitting;
        if (rst) emitting_d2 <= 1'b0;
        else emitting_d2 <= emitting_d1;
        if (rst) emitting_d3 <= 1'b0;
        else emitting_d3 <= emitting_d2;
        if (rst) pass_ends_d1 <= 1'b0;
        else pass_ends_d1 <= pass_ends;
        if (rst) pass_ends_d2 <= 1'b0;
        else pass_ends_d2 <= pass_ends_d1;
        if (rst) pass_ends_d3 <= 1'b0;
        else pass_ends_d3 <= pass_ends_d2;
        beat_sorting_d1 <= beat_sorting;
        beat_sorting_d2 <= beat_sorting_d1;
        beat_sorting_d3 <= beat_sorting_d2;
    end

    // ---- Stage 1 ----
    reg beat_frame_d1;
    assign address = beat_frame_d1;
    assign taken = beat_taken;
    assign leaving = beat_leaving;
    assign codeword_valid = emitting_d3;
    assign codeword = path_codeword;
    assign failed = 1'b0;
    always @(posedge clk) begin
        beat_frame_d1 <= beat_frame;
    end

    wire unused = &{1'b0, beat_pass_d3[2:1], directory_first_bit};

endmodule

// Follows the survivors out of the sorter, and prepares them for the list memory.
module stored__pruner (
    input  wire clk,         // Clock; everything happens on its rising edge
    input  wire rst,         // Synchronous reset
    input  wire closing,     // The pass's last children enter the sorter (stage 4)
    input  wire active,      // They belong to a frame (stage 4)
    input  wire survivors,   // For each lane, an entry
    output wire first_write, // Write, for the first list memory (stage 5)
    output wire first_data   // The entries, for the first list memory (stage 5)
);

    // The list leaves in the clocks that follow, while the next pass may already arrive.
    // ---- Stage 5 ----
    reg draining_reg;
    wire survivor_word = survivors;
    always @(posedge clk) begin
        if (rst) draining_reg <= 1'b0;
        else draining_reg <= closing;
    end

    // ---- Stage 5 ----
    wire survivor_stored = survivor_word;
    wire words = survivor_stored;
    assign first_write = draining_reg;
    assign first_data = words;

    wire unused = &{1'b0, active};

endmodule

// Keeps the best 1 children. They leave as soon as the last has entered, 1 a clock:
// the better children, best first, then the worse children, worst first.
// An entry is {word}.
module stored__sorter (
    input  wire clk,          // Clock; everything happens on its rising edge
    input  wire rst,          // Synchronous reset
    input  wire offering,     // Children are arriving
    input  wire ranking,      // They are to be sorted; otherwise they keep their order
    input  wire closing,      // They are the last of their pass
    input  wire merge,        // Worse children may take the places of better ones
    input  wire better_words, // For each lane, the better child's word
    input  wire worse_words,  // For each lane, the worse child's word
    output wire survivors     // For each lane, the next entry of the new list
);

    // Each child names its parent by its place.
    wire better_children = better_words;

    // The whole list arrives at once, so it needs no queue.
    reg survivors_reg;
    assign survivors = survivors_reg;
    always @(posedge clk) begin
        survivors_reg <= better_children;
    end

    wire unused = &{1'b0, worse_words, merge, closing, ranking, offering, rst};

endmodule

// Finds the two best ways to decide a step's bits, and how much contradicts each.
module stored__decision (
    input  wire [2:0] index,       // The step's last bit, within the word (stage 4)
    input  wire [4:0] agree0,      // The magnitudes that agree with 0 (stage 4)
    input  wire [4:0] disagree0,   // Those that disagree (stage 4)
    output wire       better_word  // What that child adds to its block's codeword (stage 4)
);

    // Place 0.
    // ---- Stage 4 ----
    wire [4:0] for0 = agree0;
    wire [4:0] against0 = disagree0;
    wire [5:0] lead0 = {1'b0, for0} - {1'b0, against0};
    wire bit0 = lead0[5];

    // The two words. In a parity step with an odd hard decision, the better needs a flip too.
    // ---- Stage 4 ----
    wire hard = bit0;
    wire better_bits = hard;
    wire better_spread = better_bits;
    assign better_word = better_spread;

    wire unused = &{1'b0, lead0[4:0], index};

endmodule

// Adds up the magnitudes in the last block that agree with the path, and those that
// disagree, for each place in the step. A block of several words ends with its last.
module stored__tally (
    input  wire        clk,              // Clock; everything happens on its rising edge
    input  wire [2:0]  index,            // The step's last bit, within the word (stage 3)
    input  wire        block1_sign,      // The block of 1: set if negative (stage 4)
    input  wire [1:0]  block1_magnitude, // The block of 1: a plane for each bit (stage 4)
    input  wire [1:0]  block2_sign,      // The block of 2: set if negative (stage 3)
    input  wire [3:0]  block2_magnitude, // The block of 2: a plane for each bit (stage 3)
    input  wire [3:0]  block4_sign,      // The block of 4: set if negative (stage 3)
    input  wire [7:0]  block4_magnitude, // The block of 4: a plane for each bit (stage 3)
    input  wire [7:0]  block8_sign,      // The block of 8: set if negative (stage 3)
    input  wire [15:0] block8_magnitude, // The block of 8: a plane for each bit (stage 3)
    output wire [4:0]  agree0,           // The magnitudes that agree at place 0 (stage 4)
    output wire [4:0]  disagree0         // The magnitudes that disagree at place 0 (stage 4)
);

    // ---- Stage 3 ----
    wire is_last1 = index[0] == 1'b0;
    wire is_last2 = index[1:0] == 2'd1;
    wire is_last4 = index == 3'd3;
    wire is_last8 = {1'b0, index} == 4'd7;

    // The magnitudes that agree.
    // ---- Stage 3 ----
    wire [7:0] agree8_block_counted = ~block8_sign & {8{is_last8}};
    wire [15:0] agree8_block = {{block8_magnitude[15], block8_magnitude[7]}
        & {2{agree8_block_counted[7]}}, {block8_magnitude[14], block8_magnitude[6]}
        & {2{agree8_block_counted[6]}}, {block8_magnitude[13], block8_magnitude[5]}
        & {2{agree8_block_counted[5]}}, {block8_magnitude[12], block8_magnitude[4]}
        & {2{agree8_block_counted[4]}}, {block8_magnitude[11], block8_magnitude[3]}
        & {2{agree8_block_counted[3]}}, {block8_magnitude[10], block8_magnitude[2]}
        & {2{agree8_block_counted[2]}}, {block8_magnitude[9], block8_magnitude[1]}
        & {2{agree8_block_counted[1]}}, {block8_magnitude[8], block8_magnitude[0]}
        & {2{agree8_block_counted[0]}}};
    wire [7:0] agree8_first = agree8_block[7:0];
    wire [7:0] agree8_second = agree8_block[15:8];
    wire [11:0] agree4_sums = {{1'b0, agree8_first[7:6]} + {1'b0, agree8_second[7:6]}, {1'b0,
        agree8_first[5:4]} + {1'b0, agree8_second[5:4]}, {1'b0, agree8_first[3:2]} + {1'b0,
        agree8_second[3:2]}, {1'b0, agree8_first[1:0]} + {1'b0, agree8_second[1:0]}};
    wire [3:0] agree4_block_counted = ~block4_sign & {4{is_last4}};
    wire [7:0] agree4_block = {{block4_magnitude[7], block4_magnitude[3]}
        & {2{agree4_block_counted[3]}}, {block4_magnitude[6], block4_magnitude[2]}
        & {2{agree4_block_counted[2]}}, {block4_magnitude[5], block4_magnitude[1]}
        & {2{agree4_block_counted[1]}}, {block4_magnitude[4], block4_magnitude[0]}
        & {2{agree4_block_counted[0]}}};
    wire [11:0] agree4_either = {agree4_sums[11:9] | {1'b0, agree4_block[7:6]}, agree4_sums[8:6]
        | {1'b0, agree4_block[5:4]}, agree4_sums[5:3] | {1'b0, agree4_block[3:2]}, agree4_sums[2:0]
        | {1'b0, agree4_block[1:0]}};
    wire [5:0] agree4_first = agree4_either[5:0];
    wire [5:0] agree4_second = agree4_either[11:6];
    wire [7:0] agree2_sums = {{1'b0, agree4_first[5:3]} + {1'b0, agree4_second[5:3]}, {1'b0,
        agree4_first[2:0]} + {1'b0, agree4_second[2:0]}};
    wire [1:0] agree2_block_counted = ~block2_sign & {2{is_last2}};
    wire [3:0] agree2_block = {{block2_magnitude[3], block2_magnitude[1]}
        & {2{agree2_block_counted[1]}}, {block2_magnitude[2], block2_magnitude[0]}
        & {2{agree2_block_counted[0]}}};
    wire [7:0] agree2_either = {agree2_sums[7:4] | {2'd0, agree2_block[3:2]}, agree2_sums[3:0]
        | {2'd0, agree2_block[1:0]}};
    wire [3:0] agree2_first = agree2_either[3:0];
    wire [3:0] agree2_second = agree2_either[7:4];
    // ---- Stage 4 ----
    reg [3:0] agree2_first_d1;
    reg [3:0] agree2_second_d1;
    wire [4:0] agree1_sums = {1'b0, agree2_first_d1} + {1'b0, agree2_second_d1};
    reg is_last1_d1;
    wire agree1_block_counted = !block1_sign & is_last1_d1;
    wire [1:0] agree1_block = block1_magnitude & {2{agree1_block_counted}};
    wire [4:0] agree1_either = agree1_sums | {3'd0, agree1_block};
    wire [4:0] agree0_in_word = agree1_either;
    wire [4:0] agree0_total = agree0_in_word;
    assign agree0 = agree0_total;
    always @(posedge clk) begin
        agree2_first_d1 <= agree2_first;
        agree2_second_d1 <= agree2_second;
        is_last1_d1 <= is_last1;
    end

    // The magnitudes that disagree.
    // ---- Stage 3 ----
    wire [7:0] disagree8_block_counted = block8_sign & {8{is_last8}};
    wire [15:0] disagree8_block = {{block8_magnitude[15], block8_magnitude[7]}
        & {2{disagree8_block_counted[7]}}, {block8_magnitude[14], block8_magnitude[6]}
        & {2{disagree8_block_counted[6]}}, {block8_magnitude[13], block8_magnitude[5]}
        & {2{disagree8_block_counted[5]}}, {block8_magnitude[12], block8_magnitude[4]}
        & {2{disagree8_block_counted[4]}}, {block8_magnitude[11], block8_magnitude[3]}
        & {2{disagree8_block_counted[3]}}, {block8_magnitude[10], block8_magnitude[2]}
        & {2{disagree8_block_counted[2]}}, {block8_magnitude[9], block8_magnitude[1]}
        & {2{disagree8_block_counted[1]}}, {block8_magnitude[8], block8_magnitude[0]}
        & {2{disagree8_block_counted[0]}}};
    wire [7:0] disagree8_first = disagree8_block[7:0];
    wire [7:0] disagree8_second = disagree8_block[15:8];
    wire [11:0] disagree4_sums = {{1'b0, disagree8_first[7:6]} + {1'b0, disagree8_second[7:6]},
        {1'b0, disagree8_first[5:4]} + {1'b0, disagree8_second[5:4]}, {1'b0, disagree8_first[3:2]}
        + {1'b0, disagree8_second[3:2]}, {1'b0, disagree8_first[1:0]} + {1'b0,
        disagree8_second[1:0]}};
    wire [3:0] disagree4_block_counted = block4_sign & {4{is_last4}};
    wire [7:0] disagree4_block = {{block4_magnitude[7], block4_magnitude[3]}
        & {2{disagree4_block_counted[3]}}, {block4_magnitude[6], block4_magnitude[2]}
        & {2{disagree4_block_counted[2]}}, {block4_magnitude[5], block4_magnitude[1]}
        & {2{disagree4_block_counted[1]}}, {block4_magnitude[4], block4_magnitude[0]}
        & {2{disagree4_block_counted[0]}}};
    wire [11:0] disagree4_either = {disagree4_sums[11:9] | {1'b0, disagree4_block[7:6]},
        disagree4_sums[8:6] | {1'b0, disagree4_block[5:4]}, disagree4_sums[5:3] | {1'b0,
        disagree4_block[3:2]}, disagree4_sums[2:0] | {1'b0, disagree4_block[1:0]}};
    wire [5:0] disagree4_first = disagree4_either[5:0];
    wire [5:0] disagree4_second = disagree4_either[11:6];
    wire [7:0] disagree2_sums = {{1'b0, disagree4_first[5:3]} + {1'b0, disagree4_second[5:3]},
        {1'b0, disagree4_first[2:0]} + {1'b0, disagree4_second[2:0]}};
    wire [1:0] disagree2_block_counted = block2_sign & {2{is_last2}};
    wire [3:0] disagree2_block = {{block2_magnitude[3], block2_magnitude[1]}
        & {2{disagree2_block_counted[1]}}, {block2_magnitude[2], block2_magnitude[0]}
        & {2{disagree2_block_counted[0]}}};
    wire [7:0] disagree2_either = {disagree2_sums[7:4] | {2'd0, disagree2_block[3:2]},
        disagree2_sums[3:0] | {2'd0, disagree2_block[1:0]}};
    wire [3:0] disagree2_first = disagree2_either[3:0];
    wire [3:0] disagree2_second = disagree2_either[7:4];
    // ---- Stage 4 ----
    reg [3:0] disagree2_first_d1;
    reg [3:0] disagree2_second_d1;
    wire [4:0] disagree1_sums = {1'b0, disagree2_first_d1} + {1'b0, disagree2_second_d1};
    wire disagree1_block_counted = block1_sign & is_last1_d1;
    wire [1:0] disagree1_block = block1_magnitude & {2{disagree1_block_counted}};
    wire [4:0] disagree1_either = disagree1_sums | {3'd0, disagree1_block};
    wire [4:0] disagree0_in_word = disagree1_either;
    wire [4:0] disagree0_total = disagree0_in_word;
    assign disagree0 = disagree0_total;
    always @(posedge clk) begin
        disagree2_first_d1 <= disagree2_first;
        disagree2_second_d1 <= disagree2_second;
    end

endmodule

// The lowest levels of the tree. The signs are relative to the path, so no partial sum is needed.
module stored__tree (
    input  wire        clk,               // Clock; everything happens on its rising edge
    input  wire [7:0]  root_sign,         // A word of the node: set if negative (stage 3)
    input  wire [15:0] root_magnitude,    // A word of the node: a plane for each bit (stage 3)
    input  wire [2:0]  index,             // The way down: a set bit turns right (stage 3)
    output wire [3:0]  chosen4_sign,      // The child that the path goes to: set if negative (stage 3)
    output wire [7:0]  chosen4_magnitude, // The child that the path goes to: a plane for each bit (stage 3)
    output wire [1:0]  chosen2_sign,      // The child that the path goes to: set if negative (stage 3)
    output wire [3:0]  chosen2_magnitude, // The child that the path goes to: a plane for each bit (stage 3)
    output wire        chosen1_sign,      // The child that the path goes to: set if negative (stage 4)
    output wire [1:0]  chosen1_magnitude  // The child that the path goes to: a plane for each bit (stage 4)
);

    // The children of 4.
    // ---- Stage 3 ----
    wire right4 = index[2];
    wire [3:0] nodes4_sign;
    wire [3:0] nodes4_subtract;
    wire [7:0] nodes4_major;
    wire [7:0] nodes4_minor;
    stored__order_7to7_x4 nodes4_inst (
        .right(right4),
        .flip(4'd0),
        .a_sign(root_sign[3:0]),
        .a_magnitude({root_magnitude[11:8], root_magnitude[3:0]}),
        .b_sign(root_sign[7:4]),
        .b_magnitude({root_magnitude[15:12], root_magnitude[7:4]}),
        .sign(nodes4_sign),
        .subtract(nodes4_subtract),
        .major(nodes4_major),
        .minor(nodes4_minor)
    );
    wire [7:0] sums4_magnitude;
    stored__combine_7to7_x4 sums4_inst (
        .subtract(nodes4_subtract),
        .major(nodes4_major),
        .minor(nodes4_minor),
        .magnitude(sums4_magnitude)
    );
    wire [3:0] node4_sign = nodes4_sign;
    wire [7:0] node4_magnitude = sums4_magnitude;
    assign chosen4_sign = node4_sign;
    assign chosen4_magnitude = node4_magnitude;

    // The children of 2.
    // ---- Stage 3 ----
    wire right2 = index[1];
    wire [1:0] nodes2_sign;
    wire [1:0] nodes2_subtract;
    wire [3:0] nodes2_major;
    wire [3:0] nodes2_minor;
    stored__order_7to7_x2 nodes2_inst (
        .right(right2),
        .flip(2'd0),
        .a_sign(node4_sign[1:0]),
        .a_magnitude({node4_magnitude[5:4], node4_magnitude[1:0]}),
        .b_sign(node4_sign[3:2]),
        .b_magnitude({node4_magnitude[7:6], node4_magnitude[3:2]}),
        .sign(nodes2_sign),
        .subtract(nodes2_subtract),
        .major(nodes2_major),
        .minor(nodes2_minor)
    );
    wire [3:0] sums2_magnitude;
    stored__combine_7to7_x2 sums2_inst (
        .subtract(nodes2_subtract),
        .major(nodes2_major),
        .minor(nodes2_minor),
        .magnitude(sums2_magnitude)
    );
    wire [1:0] node2_sign = nodes2_sign;
    wire [3:0] node2_magnitude = sums2_magnitude;
    assign chosen2_sign = node2_sign;
    assign chosen2_magnitude = node2_magnitude;

    // The children of 1.
    // ---- Stage 3 ----
    wire right1 = index[0];
    wire nodes1_sign;
    wire nodes1_subtract;
    wire [1:0] nodes1_major;
    wire [1:0] nodes1_minor;
    stored__order_7to7_x1 nodes1_inst (
        .right(right1),
        .flip(1'b0),
        .a_sign(node2_sign[0]),
        .a_magnitude({node2_magnitude[2], node2_magnitude[0]}),
        .b_sign(node2_sign[1]),
        .b_magnitude({node2_magnitude[3], node2_magnitude[1]}),
        .sign(nodes1_sign),
        .subtract(nodes1_subtract),
        .major(nodes1_major),
        .minor(nodes1_minor)
    );
    // ---- Stage 4 ----
    reg nodes1_subtract_d1;
    reg [1:0] nodes1_major_d1;
    reg [1:0] nodes1_minor_d1;
    reg nodes1_sign_d1;
    wire [1:0] sums1_magnitude;
    stored__combine_7to7_x1 sums1_inst (
        .subtract(nodes1_subtract_d1),
        .major(nodes1_major_d1),
        .minor(nodes1_minor_d1),
        .magnitude(sums1_magnitude)
    );
    wire node1_sign = nodes1_sign_d1;
    wire [1:0] node1_magnitude = sums1_magnitude;
    assign chosen1_sign = node1_sign;
    assign chosen1_magnitude = node1_magnitude;
    always @(posedge clk) begin
        nodes1_subtract_d1 <= nodes1_subtract;
        nodes1_major_d1 <= nodes1_major;
        nodes1_minor_d1 <= nodes1_minor;
        nodes1_sign_d1 <= nodes1_sign;
    end

endmodule

// From 7 levels to 7, the sum of two terms, saturated.
// Bit j of cell i of 1 is bit 1 j + i of a port.
module stored__combine_7to7_x1 (
    input  wire       subtract,  // The magnitudes are to be subtracted
    input  wire [1:0] major,     // The larger magnitude, or zero for a check node
    input  wire [1:0] minor,     // The smaller magnitude, inverted to subtract it
    output wire [1:0] magnitude  // The result's magnitude
);

    wire [1:0] cell0_magnitude;
    stored__combine_7to7 cell0_inst (
        .subtract(subtract),
        .major(major),
        .minor(minor),
        .magnitude(cell0_magnitude)
    );
    assign magnitude = cell0_magnitude;

endmodule

// From 7 levels to 7, the result's sign, and two terms to add.
// Bit j of cell i of 1 is bit 1 j + i of a port.
module stored__order_7to7_x1 (
    input  wire       right,       // Set for a variable node, clear for a check node
    input  wire       flip,        // Negates a
    input  wire       a_sign,      // Set if a is negative
    input  wire [1:0] a_magnitude, // |a|
    input  wire       b_sign,      // Set if b is negative
    input  wire [1:0] b_magnitude, // |b|
    output wire       sign,        // Set if the result is negative
    output wire       subtract,    // The magnitudes are to be subtracted
    output wire [1:0] major,       // The larger magnitude, or zero for a check node
    output wire [1:0] minor        // The smaller magnitude, inverted to subtract it
);

    wire cell0_sign;
    wire cell0_subtract;
    wire [1:0] cell0_major;
    wire [1:0] cell0_minor;
    stored__order_7to7 cell0_inst (
        .right(right),
        .flip(flip),
        .a_sign(a_sign),
        .a_magnitude(a_magnitude),
        .b_sign(b_sign),
        .b_magnitude(b_magnitude),
        .sign(cell0_sign),
        .subtract(cell0_subtract),
        .major(cell0_major),
        .minor(cell0_minor)
    );
    assign sign = cell0_sign;
    assign subtract = cell0_subtract;
    assign major = cell0_major;
    assign minor = cell0_minor;

endmodule

// From 7 levels to 7, the sum of two terms, saturated.
// Bit j of cell i of 2 is bit 2 j + i of a port.
module stored__combine_7to7_x2 (
    input  wire [1:0] subtract,  // The magnitudes are to be subtracted
    input  wire [3:0] major,     // The larger magnitude, or zero for a check node
    input  wire [3:0] minor,     // The smaller magnitude, inverted to subtract it
    output wire [3:0] magnitude  // The result's magnitude
);

    wire [1:0] cell0_magnitude;
    stored__combine_7to7 cell0_inst (
        .subtract(subtract[0]),
        .major({major[2], major[0]}),
        .minor({minor[2], minor[0]}),
        .magnitude(cell0_magnitude)
    );
    wire [1:0] cell1_magnitude;
    stored__combine_7to7 cell1_inst (
        .subtract(subtract[1]),
        .major({major[3], major[1]}),
        .minor({minor[3], minor[1]}),
        .magnitude(cell1_magnitude)
    );
    assign magnitude = {cell1_magnitude[1], cell0_magnitude[1], cell1_magnitude[0],
        cell0_magnitude[0]};

endmodule

// From 7 levels to 7, the result's sign, and two terms to add.
// Bit j of cell i of 2 is bit 2 j + i of a port.
module stored__order_7to7_x2 (
    input  wire       right,       // Set for a variable node, clear for a check node
    input  wire [1:0] flip,        // Negates a
    input  wire [1:0] a_sign,      // Set if a is negative
    input  wire [3:0] a_magnitude, // |a|
    input  wire [1:0] b_sign,      // Set if b is negative
    input  wire [3:0] b_magnitude, // |b|
    output wire [1:0] sign,        // Set if the result is negative
    output wire [1:0] subtract,    // The magnitudes are to be subtracted
    output wire [3:0] major,       // The larger magnitude, or zero for a check node
    output wire [3:0] minor        // The smaller magnitude, inverted to subtract it
);

    wire cell0_sign;
    wire cell0_subtract;
    wire [1:0] cell0_major;
    wire [1:0] cell0_minor;
    stored__order_7to7 cell0_inst (
        .right(right),
        .flip(flip[0]),
        .a_sign(a_sign[0]),
        .a_magnitude({a_magnitude[2], a_magnitude[0]}),
        .b_sign(b_sign[0]),
        .b_magnitude({b_magnitude[2], b_magnitude[0]}),
        .sign(cell0_sign),
        .subtract(cell0_subtract),
        .major(cell0_major),
        .minor(cell0_minor)
    );
    wire cell1_sign;
    wire cell1_subtract;
    wire [1:0] cell1_major;
    wire [1:0] cell1_minor;
    stored__order_7to7 cell1_inst (
        .right(right),
        .flip(flip[1]),
        .a_sign(a_sign[1]),
        .a_magnitude({a_magnitude[3], a_magnitude[1]}),
        .b_sign(b_sign[1]),
        .b_magnitude({b_magnitude[3], b_magnitude[1]}),
        .sign(cell1_sign),
        .subtract(cell1_subtract),
        .major(cell1_major),
        .minor(cell1_minor)
    );
    assign sign = {cell1_sign, cell0_sign};
    assign subtract = {cell1_subtract, cell0_subtract};
    assign major = {cell1_major[1], cell0_major[1], cell1_major[0], cell0_major[0]};
    assign minor = {cell1_minor[1], cell0_minor[1], cell1_minor[0], cell0_minor[0]};

endmodule

// From 7 levels to 7, the sum of two terms, saturated.
// Bit j of cell i of 4 is bit 4 j + i of a port.
module stored__combine_7to7_x4 (
    input  wire [3:0] subtract,  // The magnitudes are to be subtracted
    input  wire [7:0] major,     // The larger magnitude, or zero for a check node
    input  wire [7:0] minor,     // The smaller magnitude, inverted to subtract it
    output wire [7:0] magnitude  // The result's magnitude
);

    wire [1:0] cell0_magnitude;
    stored__combine_7to7 cell0_inst (
        .subtract(subtract[0]),
        .major({major[4], major[0]}),
        .minor({minor[4], minor[0]}),
        .magnitude(cell0_magnitude)
    );
    wire [1:0] cell1_magnitude;
    stored__combine_7to7 cell1_inst (
        .subtract(subtract[1]),
        .major({major[5], major[1]}),
        .minor({minor[5], minor[1]}),
        .magnitude(cell1_magnitude)
    );
    wire [1:0] cell2_magnitude;
    stored__combine_7to7 cell2_inst (
        .subtract(subtract[2]),
        .major({major[6], major[2]}),
        .minor({minor[6], minor[2]}),
        .magnitude(cell2_magnitude)
    );
    wire [1:0] cell3_magnitude;
    stored__combine_7to7 cell3_inst (
        .subtract(subtract[3]),
        .major({major[7], major[3]}),
        .minor({minor[7], minor[3]}),
        .magnitude(cell3_magnitude)
    );
    assign magnitude = {cell3_magnitude[1], cell2_magnitude[1], cell1_magnitude[1],
        cell0_magnitude[1], cell3_magnitude[0], cell2_magnitude[0], cell1_magnitude[0],
        cell0_magnitude[0]};

endmodule

// From 7 levels to 7, the sum of two terms, saturated.
module stored__combine_7to7 (
    input  wire       subtract,  // The magnitudes are to be subtracted
    input  wire [1:0] major,     // The larger magnitude, or zero for a check node
    input  wire [1:0] minor,     // The smaller magnitude, inverted to subtract it
    output wire [1:0] magnitude  // The result's magnitude
);

    wire [2:0] clip_wide = {subtract, major} + {1'b0, minor} + {2'd0, subtract};
    wire [1:0] clip_clipped = clip_wide[2] ? 2'd3 : clip_wide[1:0];
    assign magnitude = clip_clipped;

endmodule

// From 7 levels to 7, the result's sign, and two terms to add.
// Bit j of cell i of 4 is bit 4 j + i of a port.
module stored__order_7to7_x4 (
    input  wire       right,       // Set for a variable node, clear for a check node
    input  wire [3:0] flip,        // Negates a
    input  wire [3:0] a_sign,      // Set if a is negative
    input  wire [7:0] a_magnitude, // |a|
    input  wire [3:0] b_sign,      // Set if b is negative
    input  wire [7:0] b_magnitude, // |b|
    output wire [3:0] sign,        // Set if the result is negative
    output wire [3:0] subtract,    // The magnitudes are to be subtracted
    output wire [7:0] major,       // The larger magnitude, or zero for a check node
    output wire [7:0] minor        // The smaller magnitude, inverted to subtract it
);

    wire cell0_sign;
    wire cell0_subtract;
    wire [1:0] cell0_major;
    wire [1:0] cell0_minor;
    stored__order_7to7 cell0_inst (
        .right(right),
        .flip(flip[0]),
        .a_sign(a_sign[0]),
        .a_magnitude({a_magnitude[4], a_magnitude[0]}),
        .b_sign(b_sign[0]),
        .b_magnitude({b_magnitude[4], b_magnitude[0]}),
        .sign(cell0_sign),
        .subtract(cell0_subtract),
        .major(cell0_major),
        .minor(cell0_minor)
    );
    wire cell1_sign;
    wire cell1_subtract;
    wire [1:0] cell1_major;
    wire [1:0] cell1_minor;
    stored__order_7to7 cell1_inst (
        .right(right),
        .flip(flip[1]),
        .a_sign(a_sign[1]),
        .a_magnitude({a_magnitude[5], a_magnitude[1]}),
        .b_sign(b_sign[1]),
        .b_magnitude({b_magnitude[5], b_magnitude[1]}),
        .sign(cell1_sign),
        .subtract(cell1_subtract),
        .major(cell1_major),
        .minor(cell1_minor)
    );
    wire cell2_sign;
    wire cell2_subtract;
    wire [1:0] cell2_major;
    wire [1:0] cell2_minor;
    stored__order_7to7 cell2_inst (
        .right(right),
        .flip(flip[2]),
        .a_sign(a_sign[2]),
        .a_magnitude({a_magnitude[6], a_magnitude[2]}),
        .b_sign(b_sign[2]),
        .b_magnitude({b_magnitude[6], b_magnitude[2]}),
        .sign(cell2_sign),
        .subtract(cell2_subtract),
        .major(cell2_major),
        .minor(cell2_minor)
    );
    wire cell3_sign;
    wire cell3_subtract;
    wire [1:0] cell3_major;
    wire [1:0] cell3_minor;
    stored__order_7to7 cell3_inst (
        .right(right),
        .flip(flip[3]),
        .a_sign(a_sign[3]),
        .a_magnitude({a_magnitude[7], a_magnitude[3]}),
        .b_sign(b_sign[3]),
        .b_magnitude({b_magnitude[7], b_magnitude[3]}),
        .sign(cell3_sign),
        .subtract(cell3_subtract),
        .major(cell3_major),
        .minor(cell3_minor)
    );
    assign sign = {cell3_sign, cell2_sign, cell1_sign, cell0_sign};
    assign subtract = {cell3_subtract, cell2_subtract, cell1_subtract, cell0_subtract};
    assign major = {cell3_major[1], cell2_major[1], cell1_major[1], cell0_major[1], cell3_major[0],
        cell2_major[0], cell1_major[0], cell0_major[0]};
    assign minor = {cell3_minor[1], cell2_minor[1], cell1_minor[1], cell0_minor[1], cell3_minor[0],
        cell2_minor[0], cell1_minor[0], cell0_minor[0]};

endmodule

// From 7 levels to 7, the result's sign, and two terms to add.
module stored__order_7to7 (
    input  wire       right,       // Set for a variable node, clear for a check node
    input  wire       flip,        // Negates a
    input  wire       a_sign,      // Set if a is negative
    input  wire [1:0] a_magnitude, // |a|
    input  wire       b_sign,      // Set if b is negative
    input  wire [1:0] b_magnitude, // |b|
    output wire       sign,        // Set if the result is negative
    output wire       subtract,    // The magnitudes are to be subtracted
    output wire [1:0] major,       // The larger magnitude, or zero for a check node
    output wire [1:0] minor        // The smaller magnitude, inverted to subtract it
);

    wire differ = a_sign ^ flip ^ b_sign;
    wire compare_a_leads = (a_magnitude[1] ^ b_magnitude[1]) ? a_magnitude[1] : a_magnitude[0];
    wire [1:0] compare_larger = compare_a_leads ? a_magnitude : b_magnitude;
    wire subtract_value = right & differ;
    wire [1:0] compare_smaller = compare_a_leads ? b_magnitude : a_magnitude;
    assign sign = right ? (b_sign ^ (differ & compare_a_leads)) : differ;
    assign subtract = subtract_value;
    assign major = right ? compare_larger : 2'd0;
    assign minor = subtract_value ? ~compare_smaller : compare_smaller;

endmodule

// Applies a survivor's decision to its parent's record.
// A record is {codeword[7:0]}.
module stored__path_update (
    input  wire       clk,     // Clock; everything happens on its rising edge
    input  wire [7:0] parent,  // The parent's record (stage 2)
    input  wire       word,    // What the survivor adds to a block; else zero (stage 2)
    input  wire       first,   // The list has not yet forked (stage 2)
    input  wire       fresh,   // There is a survivor (stage 2)
    input  wire [2:0] decided, // Its block within the word (stage 2)
    input  wire       clear,   // A new word of the codeword starts (stage 2)
    output wire [7:0] record   // The path's record (stage 3)
);

    wire [7:0] parent_codeword = parent;

    // A set bit adds its row of the polar transform: the word, in each block that the row has.
    wire [1:0] row_of_2 = {decided[0], 1'b1};
    wire [3:0] row_of_4 = {row_of_2 & {2{decided[1]}}, row_of_2};
    wire [7:0] row_of_8 = {row_of_4 & {4{decided[2]}}, row_of_4};
    // ---- Stage 3 ----
    reg [7:0] codeword_reg;
    always @(posedge clk) begin
        codeword_reg <= (parent_codeword & {8{!clear}}) ^ {word & row_of_8[7], word & row_of_8[6],
            word & row_of_8[5], word & row_of_8[4], word & row_of_8[3], word & row_of_8[2], word
            & row_of_8[1], word & row_of_8[0]};
    end

    assign record = codeword_reg;

    wire unused = &{1'b0, fresh, first};

endmodule

// Runs the frames' passes, with one frame in flight. Each beat is one word of one path.
module stored__sequencer (
    input  wire       clk,           // Clock; everything happens on its rising edge
    input  wire       rst,           // Synchronous reset
    input  wire       waiting,       // A whole frame is stored
    input  wire       waiting_frame, // Its place in the store
    input  wire       readout_idle,  // The readout can take a codeword
    input  wire       retired,       // For each context, its pass has left its results
    input  wire [2:0] first_pass,    // The waiting frame's first pass
    output wire [2:0] pass,          // Its row in the tables (stage 0)
    output wire       active,        // The context holds a frame (stage 0)
    output wire       frame,         // The frame's place in the store (stage 0)
    output wire       first,         // The list has not yet forked (stage 0)
    output wire       fresh,         // The list is the sorter's survivors (stage 0)
    output wire [2:0] decided,       // The block that they decided (stage 0)
    output wire [2:0] index,         // The way down the tree: a set bit turns right (stage 0)
    output wire       sorting,       // The pass sends children to the sorter (stage 0)
    output wire       emitting,      // It hands that path to the readout (stage 0)
    output wire       clear,         // It starts a new word of the codeword (stage 0)
    output wire       valid,         // A beat enters the pipeline (stage 0)
    output wire       taken,         // The waiting frame is taken (stage 0)
    output wire       leaving        // The oldest frame goes to the readout (stage 0)
);

    wire admit;
    wire start;

    // The ring of frames in flight, oldest first. It turns for each pass, and for a new frame.
    reg [2:0] turn0_pass_reg;
    reg turn0_active_reg;
    reg turn0_first_reg;
    reg turn0_fresh_reg;
    reg turn0_frame_reg;
    reg [2:0] turn0_decided_reg;
    wire [2:0] program_index;
    wire program_pause;
    wire program_sorting;
    wire program_emitting;
    wire program_clear;
    stored__program_rom program_inst (
        .clk(clk),
        .address(turn0_pass_reg),
        .index(program_index),
        .pause(program_pause),
        .sorting(program_sorting),
        .emitting(program_emitting),
        .clear(program_clear)
    );
    reg running_reg;
    reg settled_reg;
    reg next_valid_reg;
    wire step = settled_reg & (!next_valid_reg | start);
    wire fetching = step;
    wire turn = step | admit;
    always @(posedge clk) begin
        if (rst) running_reg <= 1'b0;
        else running_reg <= admit | (running_reg & !(step & program_pause));
        if (rst) settled_reg <= 1'b0;
        else settled_reg <= running_reg & !step;
        if (rst) next_valid_reg <= 1'b0;
        else next_valid_reg <= fetching | (next_valid_reg & !start);
        if (rst) turn0_pass_reg <= 3'd0;
        else if (turn) turn0_pass_reg <= admit ? first_pass : (turn0_pass_reg + 3'd1);
        if (rst) turn0_active_reg <= 1'b0;
        else if (turn) turn0_active_reg <= admit ? waiting : turn0_active_reg;
        if (rst) turn0_first_reg <= 1'b1;
        else if (turn) turn0_first_reg <= admit | (turn0_first_reg & !program_sorting);
        if (turn) turn0_fresh_reg <= program_sorting & !admit;
        if (turn) turn0_frame_reg <= admit ? waiting_frame : turn0_frame_reg;
        if (turn) turn0_decided_reg <= program_index;
    end

    // The next pass.
    reg [2:0] next_pass_reg;
    reg next_active_reg;
    reg next_frame_reg;
    reg next_first_reg;
    reg next_fresh_reg;
    reg [2:0] next_decided_reg;
    reg [2:0] next_index_reg;
    reg next_sorting_reg;
    reg next_emitting_reg;
    reg next_clear_reg;
    always @(posedge clk) begin
        if (fetching) next_pass_reg <= turn0_pass_reg;
        if (fetching) next_active_reg <= turn0_active_reg;
        if (fetching) next_frame_reg <= turn0_frame_reg;
        if (fetching) next_first_reg <= turn0_first_reg;
        if (fetching) next_fresh_reg <= turn0_fresh_reg;
        if (fetching) next_decided_reg <= turn0_decided_reg;
        if (fetching) next_index_reg <= program_index;
        if (fetching) next_sorting_reg <= program_sorting;
        if (fetching) next_emitting_reg <= program_emitting;
        if (fetching) next_clear_reg <= program_clear;
    end

    // A context is busy from the start of a pass until its results are in the memories.
    reg ready_reg;
    reg go_reg;
    always @(posedge clk) begin
        if (rst) ready_reg <= 1'b1;
        else ready_reg <= (ready_reg & !(start & next_sorting_reg)) | retired;
        if (rst) go_reg <= 1'b0;
        else go_reg <= next_valid_reg & ready_reg & (!(next_emitting_reg & next_active_reg)
            | readout_idle) & !start;
    end

    // A pass goes through each word of each group of paths, and the next follows at once.
    reg valid_reg;
    assign start = go_reg;
    always @(posedge clk) begin
        if (rst) valid_reg <= 1'b0;
        else valid_reg <= start;
    end

    // A period starts when the last one is over, if there is a frame to work on.
    reg admit_reg;
    assign admit = admit_reg;
    always @(posedge clk) begin
        if (rst) admit_reg <= 1'b0;
        else admit_reg <= !(running_reg | next_valid_reg | valid_reg | admit) & ready_reg & waiting;
    end

    // The pass that is under way.
    reg [2:0] pass_reg;
    reg active_reg;
    reg frame_reg;
    reg first_reg;
    reg fresh_reg;
    reg [2:0] decided_reg;
    reg [2:0] index_reg;
    reg sorting_reg;
    reg emitting_reg;
    reg clear_reg;
    always @(posedge clk) begin
        if (start) pass_reg <= next_pass_reg;
        if (start) active_reg <= next_active_reg;
        if (start) frame_reg <= next_frame_reg;
        if (start) first_reg <= next_first_reg;
        if (start) fresh_reg <= next_fresh_reg;
        if (start) decided_reg <= next_decided_reg;
        if (start) index_reg <= next_index_reg;
        if (start) sorting_reg <= next_sorting_reg;
        if (start) emitting_reg <= next_emitting_reg;
        if (start) clear_reg <= next_clear_reg;
    end

    assign pass = pass_reg;
    assign active = active_reg;
    assign frame = frame_reg;
    assign first = first_reg;
    assign fresh = fresh_reg;
    assign decided = decided_reg;
    assign index = index_reg;
    assign sorting = sorting_reg;
    assign emitting = emitting_reg;
    assign clear = clear_reg;
    assign valid = valid_reg;
    assign taken = admit & waiting;
    assign leaving = start & next_emitting_reg & next_active_reg;

endmodule

// The passes that decode a frame, in order.
//   index: The way down the tree: a set bit turns right
//   pause: The pass ends the frame's share of a period
//   sorting: The pass sends children to the sorter
//   emitting: It hands that path to the readout
//   clear: It starts a new word of the codeword
// A row is {clear, emitting, sorting, pause, index[2:0]}.
module stored__program_rom (
    input  wire       clk,      // Clock; everything happens on its rising edge
    input  wire [2:0] address,  // The row to read
    output wire [2:0] index,
    output wire       pause,
    output wire       sorting,
    output wire       emitting,
    output wire       clear
);

    reg [6:0] row_reg;
    assign index = row_reg[2:0];
    assign pause = row_reg[3];
    assign sorting = row_reg[4];
    assign emitting = row_reg[5];
    assign clear = row_reg[6];
    always @(posedge clk) begin
        case (address)
            3'd0: row_reg <= {1'b1, 1'b0, 1'b1, 1'b0, 3'd3}; // code 0: information bit 3
            3'd1: row_reg <= {1'b0, 1'b0, 1'b1, 1'b0, 3'd5}; // code 0: information bit 5
            3'd2: row_reg <= {1'b0, 1'b0, 1'b1, 1'b0, 3'd6}; // code 0: information bit 6
            3'd3: row_reg <= {1'b0, 1'b0, 1'b1, 1'b0, 3'd7}; // code 0: information bit 7
            3'd4: row_reg <= {1'b0, 1'b1, 1'b0, 1'b1, 3'd7}; // code 0: output
            3'd5: row_reg <= {1'b1, 1'b0, 1'b1, 1'b0, 3'd6}; // code 1: information bit 6
            3'd6: row_reg <= {1'b0, 1'b0, 1'b1, 1'b0, 3'd7}; // code 1: information bit 7
            3'd7: row_reg <= {1'b0, 1'b1, 1'b0, 1'b1, 3'd7}; // code 1: output
            default: row_reg <= 7'd0;
        endcase
    end

endmodule

// Each code's sizes, and where its rows start in the other tables.
//   first_pass: The row of its first pass
//   first_bit: The row of its first payload bit
// A row is {first_bit[2:0], first_pass[2:0]}.
module stored__directory_rom (
    input  wire       clk,        // Clock; everything happens on its rising edge
    input  wire       address,    // The row to read
    output wire [2:0] first_pass,
    output wire [2:0] first_bit
);

    reg [5:0] row_reg;
    assign first_pass = row_reg[2:0];
    assign first_bit = row_reg[5:3];
    always @(posedge clk) begin
        case (address)
            1'd0: row_reg <= {3'd0, 3'd0}; // code 0: (8, 4)
            1'd1: row_reg <= {3'd4, 3'd5}; // code 1: (8, 2)
            default: row_reg <= 6'd0;
        endcase
    end

endmodule

// Holds 2 frames. A word is 4 symbols of a frame's first half, and as many of its second.
// A frame's tag is {code, unknown, short}.
module stored__frame_store (
    input  wire        clk,           // Clock; everything happens on its rising edge
    input  wire        rst,           // Synchronous reset
    input  wire        ending,        // A frame's last symbols come in the next clock
    input  wire        write,         // Symbols have come
    input  wire [7:0]  in_sign,       // Those symbols: set if negative
    input  wire [15:0] in_magnitude,  // Those symbols: 2 planes of 8 bits, the least significant lowest
    input  wire [2:0]  in_tag,        // Their frame's tag
    input  wire        taken,         // The waiting frame is taken
    input  wire        leaving,       // The oldest frame is no longer needed
    input  wire        address,       // A frame's place, and a word of it
    output wire        room,          // Input beats may be taken
    output wire        waiting,       // A whole frame waits
    output wire        waiting_frame, // Its place
    output wire        waiting_code,  // Its row of the directory
    output wire [2:0]  oldest_tag,    // The oldest frame's tag
    output wire [7:0]  sign,          // The word at the address of a clock ago: set if negative
    output wire [15:0] magnitude      // The word at the address of a clock ago: 2 planes of 8 bits, the least significant lowest
);

    // Three pointers go round the store: to the frame that arrives, the next to decode, and the oldest.
    wire half_ends = write;
    wire complete = half_ends;
    reg [1:0] arriving_reg;
    reg [1:0] next_reg;
    reg oldest_reg;
    reg [1:0] held_reg;
    reg awake_reg;
    wire is_waiting = arriving_reg != next_reg;
    reg looked_up_reg;
    always @(posedge clk) begin
        if (rst) arriving_reg <= 2'd0;
        else if (complete) arriving_reg <= arriving_reg + 2'd1;
        if (rst) next_reg <= 2'd0;
        else if (taken) next_reg <= next_reg + 2'd1;
        if (rst) oldest_reg <= 1'b0;
        else if (leaving) oldest_reg <= oldest_reg + 1'b1;
        if (rst) held_reg <= 2'd0;
        else if (ending ^ leaving) held_reg <= held_reg + {leaving, 1'b1};
        if (rst) awake_reg <= 1'b0;
        else awake_reg <= 1'b1;
        looked_up_reg <= is_waiting;
    end

    // The frames' tags.
    reg [2:0] frame0_tag_reg;
    reg [2:0] frame1_tag_reg;
    wire [2:0] next_tag = next_reg[0] ? frame1_tag_reg : frame0_tag_reg;
    wire next_unknown = next_tag[1];
    wire next_code = next_tag[2];
    always @(posedge clk) begin
        if (write & (arriving_reg[0] == 1'b0)) frame0_tag_reg <= in_tag;
        if (write & (arriving_reg[0] == 1'b1)) frame1_tag_reg <= in_tag;
    end

    // Their symbols.
    (* no_rw_check, ramstyle = "no_rw_check" *) reg [23:0] symbols [0:1];
    reg [23:0] symbols_data;
    assign room = awake_reg & !held_reg[1];
    assign waiting = looked_up_reg & is_waiting;
    assign waiting_frame = next_reg[0];
    assign waiting_code = next_code & !next_unknown;
    assign oldest_tag = oldest_reg ? frame1_tag_reg : frame0_tag_reg;
    assign sign = symbols_data[7:0];
    assign magnitude = symbols_data[23:8];
    always @(posedge clk) begin
        if (write) symbols[arriving_reg[0]] <= {in_magnitude, in_sign};
        symbols_data <= symbols[address];
    end

    wire unused = &{1'b0, next_tag[0]};

endmodule

// Undoes the rate matching of a frame, and hands on each segment's messages in natural order.
module stored__front (
    input  wire        clk,         // Clock; everything happens on its rising edge
    input  wire        rst,         // Synchronous reset
    input  wire [7:0]  step,        // The size of one level
    input  wire [1:0]  defined,     // For each tid, whether it has a code
    input  wire [3:0]  tdata,       // The stream's data
    input  wire        tvalid,      // The stream offers a beat
    input  wire        tlast,       // The beat ends its frame
    input  wire        tid,         // With a first beat: the frame's code
    input  wire        space,       // The frame store has room
    input  wire [2:0]  last_column, // The symbols of a segment, or the interleaver's side, less 1
    output wire        begun,       // A frame has begun
    output wire        tready,      // The beat is taken
    output wire        row,         // The code whose parameters are wanted, a clock later
    output wire [7:0]  sign,        // Messages of the root: set if negative
    output wire [15:0] magnitude,   // Messages of the root: 2 planes of 8 bits, the least significant lowest
    output wire [7:0]  certain,     // Set for a shortened place, whose message is the largest
    output wire        valid,       // Messages are going out
    output wire        ending,      // The segment's last messages come in the next clock
    output wire        code,        // The frame's tid
    output wire        short,       // It has ended early
    output wire        unknown,     // Its tid has no code, so this is an erased segment of code 0
    output wire        second       // The segment is its second
);

    wire awake;
    wire handover;

    // Each symbol, with its place in the codeword.
    wire intake_begun;
    wire intake_tready;
    wire intake_code;
    wire intake_frame_tid;
    wire intake_short;
    wire intake_unknown;
    wire intake_second;
    wire intake_adding;
    wire [2:0] intake_place;
    wire intake_sign;
    wire [1:0] intake_magnitude;
    wire intake_full;
    stored__intake intake_inst (
        .clk(clk),
        .rst(rst),
        .step(step),
        .awake(awake),
        .defined(defined),
        .tdata(tdata),
        .tvalid(tvalid),
        .tlast(tlast),
        .tid(tid),
        .handover(handover),
        .last_column(last_column),
        .begun(intake_begun),
        .tready(intake_tready),
        .code(intake_code),
        .frame_tid(intake_frame_tid),
        .short(intake_short),
        .unknown(intake_unknown),
        .second(intake_second),
        .adding(intake_adding),
        .place(intake_place),
        .sign(intake_sign),
        .magnitude(intake_magnitude),
        .full(intake_full)
    );

    // One bank fills while the other is read out.
    wire [2:0] sum;
    wire drain_handover;
    wire drain_bank;
    wire drain_wiping;
    wire drain_reading;
    wire [2:0] drain_address;
    wire [7:0] drain_sign;
    wire [15:0] drain_magnitude;
    wire [7:0] drain_out_certain;
    wire drain_out_valid;
    wire drain_out_ending;
    wire drain_out_code;
    wire drain_out_short;
    wire drain_out_unknown;
    wire drain_out_second;
    stored__drain drain_inst (
        .clk(clk),
        .rst(rst),
        .full(intake_full),
        .frame_tid(intake_frame_tid),
        .short(intake_short),
        .unknown(intake_unknown),
        .second(intake_second),
        .space(space),
        .sum(sum),
        .handover(drain_handover),
        .bank(drain_bank),
        .wiping(drain_wiping),
        .reading(drain_reading),
        .address(drain_address),
        .sign(drain_sign),
        .magnitude(drain_magnitude),
        .out_certain(drain_out_certain),
        .out_valid(drain_out_valid),
        .out_ending(drain_out_ending),
        .out_code(drain_out_code),
        .out_short(drain_out_short),
        .out_unknown(drain_out_unknown),
        .out_second(drain_out_second)
    );
    assign awake = !drain_wiping;
    assign handover = drain_handover;
    wire [2:0] banks_sum;
    stored__banks banks_inst (
        .clk(clk),
        .bank(drain_bank),
        .wiping(drain_wiping),
        .adding(intake_adding),
        .place(intake_place),
        .sign(intake_sign),
        .magnitude(intake_magnitude),
        .reading(drain_reading),
        .address(drain_address),
        .sum(banks_sum)
    );
    assign sum = banks_sum;

    assign begun = intake_begun;
    assign tready = intake_tready;
    assign row = intake_code;
    assign sign = drain_sign;
    assign magnitude = drain_magnitude;
    assign certain = drain_out_certain;
    assign valid = drain_out_valid;
    assign ending = drain_out_ending;
    assign code = drain_out_code;
    assign short = drain_out_short;
    assign unknown = drain_out_unknown;
    assign second = drain_out_second;

endmodule

// Two banks of 8 places. A place holds its symbol, as a sign above a magnitude.
module stored__banks (
    input  wire       clk,       // Clock; everything happens on its rising edge
    input  wire       bank,      // The bank that fills
    input  wire       wiping,    // Both banks are to be cleared
    input  wire       adding,    // A symbol is here
    input  wire [2:0] place,     // Its place
    input  wire       sign,      // Set if it is negative
    input  wire [1:0] magnitude, // Its magnitude
    input  wire       reading,   // A place of the other bank is read, and then cleared
    input  wire [2:0] address,   // That place
    output wire [2:0] sum        // What the place that was read held, two clocks later
);

    // Each place is read in one clock, and written in the next.
    reg adding_d1;
    reg sign_d1;
    reg [1:0] magnitude_d1;
    reg reading_d1;
    wire [2:0] total;
    wire bank0_drains = wiping | (bank != 1'b0);
    wire [2:0] bank0_address = bank0_drains ? address : place;
    reg [2:0] bank0_address_d1;
    (* no_rw_check, ramstyle = "no_rw_check" *) reg [2:0] bank0 [0:7];
    reg [2:0] bank0_data;
    wire bank1_drains = wiping | (bank != 1'b1);
    wire [2:0] bank1_address = bank1_drains ? address : place;
    reg [2:0] bank1_address_d1;
    (* no_rw_check, ramstyle = "no_rw_check" *) reg [2:0] bank1 [0:7];
    reg [2:0] bank1_data;
    assign total = {sign_d1, magnitude_d1};
    always @(posedge clk) begin
        adding_d1 <= adding;
        sign_d1 <= sign;
        magnitude_d1 <= magnitude;
        reading_d1 <= reading;
        bank0_address_d1 <= bank0_address;
        if (bank0_drains ? reading_d1 : adding_d1)
            bank0[bank0_address_d1] <= total & {3{!bank0_drains}};
        bank0_data <= bank0[bank0_address];
        bank1_address_d1 <= bank1_address;
        if (bank1_drains ? reading_d1 : adding_d1)
            bank1[bank1_address_d1] <= total & {3{!bank1_drains}};
        bank1_data <= bank1[bank1_address];
    end

    reg [2:0] sum_reg;
    assign sum = sum_reg;
    always @(posedge clk) begin
        sum_reg <= bank ? bank0_data : bank1_data;
    end

endmodule

// Hands on a full bank's messages, 8 at a time. After a reset it has both banks cleared.
module stored__drain (
    input  wire        clk,         // Clock; everything happens on its rising edge
    input  wire        rst,         // Synchronous reset
    input  wire        full,        // The filling bank holds a whole segment
    input  wire        frame_tid,   // The frame's tid
    input  wire        short,       // It has ended early
    input  wire        unknown,     // Its tid has no code, so this is an erased segment of code 0
    input  wire        second,      // The segment is its second
    input  wire        space,       // The frame store has room
    input  wire [2:0]  sum,         // What the address of two clocks ago held
    output wire        handover,    // The full bank is taken
    output wire        bank,        // The bank that fills
    output wire        wiping,      // Both banks are being cleared
    output wire        reading,     // A place is read
    output wire [2:0]  address,     // That place
    output wire [7:0]  sign,        // Messages of the root: set if negative
    output wire [15:0] magnitude,   // Messages of the root: 2 planes of 8 bits, the least significant lowest
    output wire [7:0]  out_certain, // Set for a shortened place, whose message is the largest
    output wire        out_valid,   // Messages are going out
    output wire        out_ending,  // The segment's last messages come in the next clock
    output wire        out_code,    // The frame's tid
    output wire        out_short,   // It has ended early
    output wire        out_unknown, // Its tid has no code, so this is an erased segment of code 0
    output wire        out_second   // The segment is its second
);

    reg busy_reg;
    reg reading_reg;
    reg wiping_reg;
    reg bank_reg;
    reg [2:0] address_reg;
    reg [2:0] stride_reg;
    wire start = full & space & !busy_reg;
    wire [3:0] next = {1'b0, address_reg} + {1'b0, stride_reg};
    reg fetched_reg;
    reg arrived_reg;
    reg done_reg;
    reg code_reg;
    reg short_reg;
    reg unknown_reg;
    reg second_reg;
    always @(posedge clk) begin
        if (rst) stride_reg <= 3'd1;
        else if (start) stride_reg <= 3'd1;
        if (rst) address_reg <= 3'd0;
        else if (reading_reg) address_reg <= next[2:0];
        if (rst) reading_reg <= 1'b1;
        else reading_reg <= start | (reading_reg & !next[3]);
        if (rst) fetched_reg <= 1'b0;
        else fetched_reg <= reading_reg;
        if (rst) arrived_reg <= 1'b0;
        else arrived_reg <= fetched_reg;
        if (rst) done_reg <= 1'b0;
        else done_reg <= fetched_reg & !reading_reg;
        if (rst) busy_reg <= 1'b1;
        else busy_reg <= start | (busy_reg & !done_reg);
        if (rst) wiping_reg <= 1'b1;
        else if (done_reg) wiping_reg <= 1'b0;
        if (rst) bank_reg <= 1'b0;
        else if (start) bank_reg <= !bank_reg;
        if (start) code_reg <= frame_tid;
        if (start) short_reg <= short;
        if (start) unknown_reg <= unknown;
        if (start) second_reg <= second;
    end

    // The sum is clipped once, to the code's root.
    wire [1:0] root_clipped = sum[1:0];
    wire [1:0] level = root_clipped;
    reg [7:0] sign_reg;
    reg [7:0] mag0_reg;
    reg [7:0] mag1_reg;
    reg [2:0] count_reg;
    reg valid_reg;
    always @(posedge clk) begin
        sign_reg <= {sum[2], sign_reg[7:1]};
        mag0_reg <= {level[0], mag0_reg[7:1]};
        mag1_reg <= {level[1], mag1_reg[7:1]};
        if (!arrived_reg) count_reg <= 3'd0;
        else count_reg <= count_reg + 3'd1;
        if (rst) valid_reg <= 1'b0;
        else valid_reg <= arrived_reg & (count_reg == 3'd7) & !wiping_reg;
    end

    assign handover = start;
    assign bank = bank_reg;
    assign wiping = wiping_reg;
    assign reading = reading_reg;
    assign address = address_reg;
    assign sign = sign_reg;
    assign magnitude = {mag1_reg, mag0_reg};
    assign out_certain = 8'd0;
    assign out_valid = valid_reg;
    assign out_ending = done_reg & !wiping_reg;
    assign out_code = code_reg;
    assign out_short = short_reg;
    assign out_unknown = unknown_reg;
    assign out_second = second_reg;

endmodule

// Takes a frame a symbol a clock, and waits after each segment until its bank is handed over.
module stored__intake (
    input  wire       clk,         // Clock; everything happens on its rising edge
    input  wire       rst,         // Synchronous reset
    input  wire [7:0] step,        // The size of one level
    input  wire       awake,       // A frame may start; clear in the clock after a reset
    input  wire [1:0] defined,     // For each tid, whether it has a code
    input  wire [3:0] tdata,       // The stream's data
    input  wire       tvalid,      // The stream offers a beat
    input  wire       tlast,       // The beat ends its frame
    input  wire       tid,         // With a first beat: the frame's code
    input  wire       handover,    // The full bank is taken
    input  wire [2:0] last_column, // The symbols of a segment, or the interleaver's side, less 1
    output wire       begun,       // A frame has begun
    output wire       tready,      // The beat is taken
    output wire       code,        // The row of the frame's code
    output wire       frame_tid,   // The frame's tid
    output wire       short,       // It ended early
    output wire       unknown,     // Its tid has no code
    output wire       second,      // The segment is its second
    output wire       adding,      // A symbol is here
    output wire [2:0] place,       // Its place
    output wire       sign,        // Its level: set if negative
    output wire [1:0] magnitude,   // Its level: 2 planes of 1 bits, the least significant lowest
    output wire       full         // The segment is complete
);

    reg running_reg;
    wire ends_frame;
    wire finished;
    wire stream_tready;
    wire stream_code;
    wire stream_primed;
    wire stream_present;
    wire [3:0] stream_item;
    wire stream_blank;
    wire stream_frame_tid;
    wire stream_short;
    wire stream_unknown;
    stored__unpacker stream_inst (
        .clk(clk),
        .rst(rst),
        .awake(awake),
        .defined(defined),
        .tdata(tdata),
        .tvalid(tvalid),
        .tlast(tlast),
        .tid(tid),
        .take(running_reg),
        .is_last(ends_frame),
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
    wire advance = running_reg & stream_present;
    wire walker_is_last;
    wire [2:0] walker_place;
    stored__walker walker_inst (
        .clk(clk),
        .restart(!running_reg),
        .advance(advance),
        .last_column(last_column),
        .is_last(walker_is_last),
        .place(walker_place)
    );

    // Segments. The zero that ends a frame of odd length is taken and dropped.
    wire ends_segment = walker_is_last;
    assign ends_frame = ends_segment;
    wire stop = advance & ends_segment;
    reg full_reg;
    wire proceed = handover;
    assign finished = proceed;
    reg resume_reg;
    always @(posedge clk) begin
        if (rst) resume_reg <= 1'b0;
        else resume_reg <= 1'b0;
        if (rst) running_reg <= 1'b0;
        else running_reg <= stream_primed | resume_reg | (running_reg & !stop);
    end

    // The symbol's level, and what travels with it.
    wire scaler0_sign;
    wire [1:0] scaler0_magnitude;
    stored__scaler scaler0_inst (
        .clk(clk),
        .advance(1'b1),
        .sample(stream_item),
        .step(step),
        .sign(scaler0_sign),
        .magnitude(scaler0_magnitude)
    );
    reg [2:0] place_d1;
    reg [2:0] place_d2;
    reg adding_d1;
    reg adding_d2;
    reg adding_d3;
    reg stop_d1;
    reg stop_d2;
    reg stop_d3;
    always @(posedge clk) begin
        place_d1 <= walker_place;
        place_d2 <= place_d1;
        if (rst) adding_d1 <= 1'b0;
        else adding_d1 <= advance & !stream_blank;
        if (rst) adding_d2 <= 1'b0;
        else adding_d2 <= adding_d1;
        if (rst) adding_d3 <= 1'b0;
        else adding_d3 <= adding_d2;
        if (rst) stop_d1 <= 1'b0;
        else stop_d1 <= stop;
        if (rst) stop_d2 <= 1'b0;
        else stop_d2 <= stop_d1;
        if (rst) stop_d3 <= 1'b0;
        else stop_d3 <= stop_d2;
        if (rst) full_reg <= 1'b0;
        else full_reg <= stop_d3 | (full_reg & !proceed);
    end

    assign begun = stream_primed;
    assign tready = stream_tready;
    assign code = stream_code;
    assign frame_tid = stream_frame_tid;
    assign short = stream_short;
    assign unknown = stream_unknown;
    assign second = 1'b0;
    assign adding = adding_d3;
    assign place = place_d2;
    assign sign = scaler0_sign;
    assign magnitude = scaler0_magnitude;
    assign full = full_reg;

endmodule

// Divides a sample by the step, to the nearest level. A quotient that is too large sets
// every bit, so it saturates.
module stored__scaler (
    input  wire       clk,       // Clock; everything happens on its rising edge
    input  wire       advance,   // The pipeline moves
    input  wire [3:0] sample,    // Two's complement
    input  wire [7:0] step,      // One level, in sixteenths of a sample's unit
    output wire       sign,      // Set for a negative sample
    output wire [1:0] magnitude  // Its level
);

    // Stage 1: the magnitude, and half a step to round it.
    wire [7:0] rounded_folded = sample[3] ? ~{sample, 4'd0} : {sample, 4'd0};
    wire [7:0] rounded_total = rounded_folded + {1'b0, step[7:1]} + {7'd0, sample[3]};
    reg [7:0] left_s1;
    reg sign_s1;
    reg nonzero_s1;
    always @(posedge clk) begin
        if (advance) left_s1 <= rounded_total;
        if (advance) sign_s1 <= sample[3];
        if (advance) nonzero_s1 <= |sample;
    end

    // Stage 2: bit 1 of the level.
    wire [8:0] bit1_difference = {2'd0, left_s1[7:1]} - {1'b0, step};
    wire bit1_fits_value = !bit1_difference[8];
    wire bit1_fits = bit1_fits_value;
    wire [7:0] bit1_remainder = bit1_fits_value ? bit1_difference[7:0] : {1'b0, left_s1[7:1]};
    reg level_s2;
    reg [7:0] left_s2;
    reg sign_s2;
    reg nonzero_s2;
    always @(posedge clk) begin
        if (advance) level_s2 <= bit1_fits & nonzero_s1;
        if (advance) left_s2 <= {bit1_remainder[6:0], left_s1[0]};
        if (advance) sign_s2 <= sign_s1;
        if (advance) nonzero_s2 <= nonzero_s1;
    end

    // Stage 3: bit 0 of the level.
    wire [8:0] bit0_difference = {1'b0, left_s2} - {1'b0, step};
    wire bit0_fits_value = !bit0_difference[8];
    wire bit0_fits = bit0_fits_value;
    reg [1:0] level_s3;
    reg sign_s3;
    always @(posedge clk) begin
        if (advance) level_s3 <= {level_s2, bit0_fits & nonzero_s2};
        if (advance) sign_s3 <= sign_s2;
    end

    assign sign = sign_s3;
    assign magnitude = level_s3;

    wire unused = &{1'b0, bit0_difference[7:0], bit1_remainder[7]};

endmodule

// Gives the place in the codeword of each symbol of a segment, in the order sent.
module stored__walker (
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

// Hands on a frame's items one at a time, and makes up those that an early tlast left out.
// It takes the next frame once it is told that this one is finished with.
module stored__unpacker (
    input  wire       clk,       // Clock; everything happens on its rising edge
    input  wire       rst,       // Synchronous reset
    input  wire       awake,     // A frame may start; clear in the clock after a reset
    input  wire [1:0] defined,   // For each tid, whether it has a code
    input  wire [3:0] tdata,     // The stream's data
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
    output wire [3:0] item,      // That item
    output wire       blank,     // It counts for nothing
    output wire       frame_tid, // The frame's tid
    output wire       short,     // It ended early
    output wire       unknown    // Its tid has no code
);

    reg busy_reg;
    reg open_reg;
    reg holding_reg;
    reg short_reg;
    reg [3:0] beat_reg;
    reg final_beat_reg;
    wire idle = awake & !busy_reg;
    wire has_item = holding_reg | short_reg;
    wire closing = take & has_item & is_last;
    wire emptying = take & holding_reg;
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
        if (accept | take) beat_reg <= accept ? tdata : tdata;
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
    assign item = beat_reg;
    assign blank = short_reg | unknown_reg;
    assign frame_tid = tid_reg;
    assign short = short_reg;
    assign unknown = unknown_reg;

endmodule

`default_nettype wire
// verilator lint_restore

// The block RAMs of Gowin and Xilinx parts, for which Yosys has only the ports.
//
// They cover the modes that these cores are mapped to: one clock, one width of 9 bits or more, and
// no output register or reset. A netlist that needs more gets wrong data, and so fails its test.
// `block_rams.rs` defines the macros that declare the parameters with the contents.

// Two ports, each with a write enable for every LANE bits. A read gives the word before any write.
module words (clk, en_a, we_a, addr_a, in_a, out_a, en_b, we_b, addr_b, in_b, out_b);
    parameter WIDTH = 1, LANE = 1, BITS = 1;
    parameter [BITS-1:0] CONTENTS = 0;
    input clk, en_a, en_b;
    input [7:0] we_a, we_b;
    input [14:0] addr_a, addr_b;
    input [71:0] in_a, in_b;
    output reg [WIDTH-1:0] out_a = 0, out_b = 0;

    reg [WIDTH-1:0] memory [0:BITS/WIDTH-1];
    reg [BITS-1:0] contents;
    integer i;
    initial begin
        contents = CONTENTS;
        for (i = 0; i < BITS / WIDTH; i = i + 1) memory[i] = contents[i*WIDTH +: WIDTH];
    end
    always @(posedge clk) begin
        if (en_a) out_a <= memory[addr_a];
        if (en_b) out_b <= memory[addr_b];
        for (i = 0; i < WIDTH / LANE; i = i + 1) begin
            if (en_a && we_a[i]) memory[addr_a][i*LANE +: LANE] <= in_a[i*LANE +: LANE];
            if (en_b && we_b[i]) memory[addr_b][i*LANE +: LANE] <= in_b[i*LANE +: LANE];
        end
    end
endmodule

// Gowin's block. Below a wide word's address are its write enables.
module gowin_block (clk, en_a, we_a, addr_a, in_a, out_a, en_b, we_b, addr_b, in_b, out_b);
    parameter WIDTH = 9;
    parameter [18431:0] CONTENTS = 0;
    localparam LOW = $clog2(WIDTH / 9 * 8);
    input clk, en_a, we_a, en_b, we_b;
    input [13:0] addr_a, addr_b;
    input [35:0] in_a, in_b;
    output [35:0] out_a, out_b;

    wire [7:0] lanes_a = !we_a ? 0 : WIDTH == 9 ? 1 : addr_a[3:0];
    wire [7:0] lanes_b = !we_b ? 0 : WIDTH == 9 ? 1 : addr_b[3:0];
    words #(WIDTH, 9, 18432, CONTENTS) ram (
        clk, en_a, lanes_a, addr_a >> LOW, in_a, out_a, en_b, lanes_b, addr_b >> LOW, in_b, out_b);
endmodule

module model_SPX9 (
    input CLK, CE, OCE, WRE, RESET, input [2:0] BLKSEL, input [13:0] AD,
    input [35:0] DI, output [35:0] DO
);
    parameter BIT_WIDTH = 36, BLK_SEL = 0, READ_MODE = 0, WRITE_MODE = 0, RESET_MODE = "";
    `INIT_RAM
    gowin_block #(BIT_WIDTH, INIT_RAM) block (CLK, CE, WRE, AD, DI, DO, 1'b0, 1'b0, 14'd0, 36'd0, );
endmodule

module model_SDPX9B (
    input CLKA, CLKB, CEA, CEB, OCE, RESETA, RESETB, input [2:0] BLKSELA, BLKSELB,
    input [13:0] ADA, ADB, input [35:0] DI, output [35:0] DO
);
    parameter BIT_WIDTH_0 = 36, BIT_WIDTH_1 = 36, BLK_SEL_0 = 0, BLK_SEL_1 = 0;
    parameter READ_MODE = 0, RESET_MODE = "";
    `INIT_RAM
    gowin_block #(BIT_WIDTH_0, INIT_RAM) block (CLKB, CEA, 1'b1, ADA, DI, , CEB, 1'b0, ADB, 36'd0, DO);
endmodule

module model_DPX9B (
    input CLKA, CLKB, CEA, CEB, OCEA, OCEB, WREA, WREB, RESETA, RESETB, input [2:0] BLKSELA, BLKSELB,
    input [13:0] ADA, ADB, input [17:0] DIA, DIB, output [17:0] DOA, DOB
);
    parameter BIT_WIDTH_0 = 18, BIT_WIDTH_1 = 18, BLK_SEL_0 = 0, BLK_SEL_1 = 0;
    parameter READ_MODE0 = 0, READ_MODE1 = 0, WRITE_MODE0 = 0, WRITE_MODE1 = 0, RESET_MODE = "";
    `INIT_RAM
    gowin_block #(BIT_WIDTH_0, INIT_RAM) block (CLKA, CEA, WREA, ADA, DIA, DOA, CEB, WREB, ADB, DIB, DOB);
endmodule

// RAMB18E1 with BYTES = 2, and RAMB36E1 with 4. Each byte has a ninth bit, which is stored apart.
// The widest word takes the data pins of both ports: A reads it, and B writes it.
module model_RAMB #(parameter BYTES = 2) (
    input CLKARDCLK, CLKBWRCLK, ENARDEN, ENBWREN, REGCEAREGCE, REGCEB,
    input RSTRAMARSTRAM, RSTRAMB, RSTREGARSTREG, RSTREGB,
    input [11+BYTES:0] ADDRARDADDR, ADDRBWRADDR, input [BYTES-1:0] WEA, input [2*BYTES-1:0] WEBWE,
    input [8*BYTES-1:0] DIADI, DIBDI, input [BYTES-1:0] DIPADIP, DIPBDIP,
    output [8*BYTES-1:0] DOADO, DOBDO, output [BYTES-1:0] DOPADOP, DOPBDOP
);
    parameter READ_WIDTH_A = 0, READ_WIDTH_B = 0, WRITE_WIDTH_A = 0, WRITE_WIDTH_B = 0;
    parameter RAM_MODE = "", WRITE_MODE_A = "", WRITE_MODE_B = "", DOA_REG = 0, DOB_REG = 0;
    parameter INIT_A = 0, INIT_B = 0, SRVAL_A = 0, SRVAL_B = 0, RAM_EXTENSION_A = "", RAM_EXTENSION_B = "";
    `INIT
    `INITP
    localparam LANES = (READ_WIDTH_A | READ_WIDTH_B) / 9, WIDEST = LANES > BYTES, LOW = $clog2(8 * LANES);

    wire clk = CLKARDCLK | CLKBWRCLK;
    wire [14:0] addr_a = ADDRARDADDR >> LOW & 1024 * BYTES / LANES - 1;
    wire [14:0] addr_b = ADDRBWRADDR >> LOW & 1024 * BYTES / LANES - 1;
    wire [7:0] we_a = WRITE_WIDTH_A ? WEA : 0, we_b = WRITE_WIDTH_B ? WEBWE : 0;
    wire [8*LANES-1:0] data_a, data_b;
    wire [LANES-1:0] ninth_a, ninth_b;
    words #(8 * LANES, 8, 8192 * BYTES, INIT) data (
        clk, ENARDEN, we_a, addr_a, DIADI, data_a,
        ENBWREN, we_b, addr_b, WIDEST ? {DIBDI, DIADI} : DIBDI, data_b);
    words #(LANES, 1, 1024 * BYTES, INITP) ninth (
        clk, ENARDEN, we_a, addr_a, DIPADIP, ninth_a,
        ENBWREN, we_b, addr_b, WIDEST ? {DIPBDIP, DIPADIP} : DIPBDIP, ninth_b);
    assign DOADO = data_a, DOBDO = WIDEST ? data_a >> 8 * BYTES : data_b;
    assign DOPADOP = ninth_a, DOPBDOP = WIDEST ? ninth_a >> BYTES : ninth_b;
endmodule

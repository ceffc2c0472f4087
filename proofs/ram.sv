// Stands in for a FIFO's RAM of `DEPTH words, which is too large to give to the solver.
//
// It keeps the word at one address, and gives anything at all for the others. Whatever the real RAM
// does, this can do too. The harness sets `watched`, and reads `kept`.
module dut_ram(
    input read_clock, write_clock, write_enable,
    input [11:0] read_address, write_address,
    input [`WIDTH-1:0] write_data,
    output reg [`WIDTH-1:0] read_data
);
    wire [11:0] watched;
    reg [`WIDTH-1:0] kept;
    (* anyseq *) wire [`WIDTH-1:0] anything;
    always @(posedge write_clock) if (write_enable && write_address == watched) kept <= write_data;
    always @(posedge read_clock) read_data <= read_address == watched ? kept : anything;
    always @* assert(read_address < `DEPTH && write_address < `DEPTH);
endmodule

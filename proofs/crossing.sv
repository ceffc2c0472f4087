// The Nth beat out of the pixel clock's FIFO is the Nth beat in, for every N and any two clocks.
//
// Each step of the proof is a moment at which either clock, or both, may have an edge.
module proof(input write_clock, read_clock, write, read, input [`WIDTH-1:0] data_in);
    localparam BITS = $clog2(`DEPTH);

    wire full, empty;
    wire [`WIDTH-1:0] data_out;
    dut dut(.write_clock, .write, .data_in, .full, .read_clock, .read, .data_out, .empty);

    (* anyconst *) reg [BITS-1:0] watched;
    (* hierconn *) wire [11:0] \dut.ram.watched = watched;
    reg [BITS:0] written = 0, taken = 0;
    reg [`WIDTH-1:0] beat;
    wire [BITS:0] held = written - taken;
    always @(posedge write_clock) if (write && !full) begin
        written <= written + 1'b1;
        if (written[BITS-1:0] == watched) beat <= data_in;
    end
    always @(posedge read_clock) if (read && !empty) taken <= taken + 1'b1;

    always @* begin
        assert(held <= `DEPTH);
        if (!empty) assert(held != 0);
        if (!empty && taken[BITS-1:0] == watched) assert(data_out == beat);
    end

`ifdef LEMMAS
    // Each pointer is copied on its way to the other clock. No copy overtakes its original.
    (* hierconn *) wire [BITS:0]
        \dut.write_to_read.sig_in , \dut.write_to_read.sender.sig_cross , \dut.write_to_read.sig_out ,
        \dut.read_to_write.sig_in , \dut.read_to_write.sender.sig_cross , \dut.read_to_write.sig_out ,
        \dut.write_logic.write_address_q ;
    (* hierconn *) wire [`WIDTH-1:0] \dut.ram.kept ;
    // Undoes the pointers' wrapping, by counting from the oldest copy.
    wire [BITS:0] oldest = \dut.read_to_write.sig_out ;
    function [BITS+1:0] place(input [BITS:0] pointer);
        place = {pointer < oldest, pointer};
    endfunction
    wire [BITS:0] next_watched = {taken[BITS] ^ (watched < taken[BITS-1:0]), watched};
    always @* begin
        assert(\dut.write_logic.write_address_q == written && \dut.read_to_write.sig_in == taken);
        assert(place(\dut.read_to_write.sender.sig_cross ) <= place(taken));
        assert(place(taken) <= place(\dut.write_to_read.sig_out ));
        assert(place(\dut.write_to_read.sig_out ) <= place(\dut.write_to_read.sender.sig_cross ));
        assert(place(\dut.write_to_read.sender.sig_cross ) <= place(\dut.write_to_read.sig_in ));
        assert(place(\dut.write_to_read.sig_in ) <= place(written));
        assert(place(written) <= oldest + `DEPTH);
        if (place(taken) <= place(next_watched) && place(next_watched) < place(written)) assert(\dut.ram.kept == beat);
        assert(\dut.write_to_read.sig_in == written || \dut.write_to_read.sig_in + 1'b1 == written);
    end
`endif
endmodule

// Between two clears, the Nth word out of a FIFO is the Nth word in, for every N.
//
// The solver picks `watched`, so to follow the words at that one place is to follow them all.
module proof(input clock, clear, write_valid, read_ready, input [31:0] write_data);
    localparam BITS = $clog2(`DEPTH);

    wire write_ready, read_valid;
    wire [31:0] read_data;
    wire [11:0] level;
    dut dut(.clock, .clear, .write_valid, .write_data, .write_ready, .read_valid, .read_data, .read_ready, .level);

    (* anyconst *) reg [BITS-1:0] watched;
    (* hierconn *) wire [11:0] \dut.ram.watched = watched;
    reg [BITS-1:0] written = 0, read = 0;
    reg [8*`BYTES-1:0] word;
    wire [BITS-1:0] held = written - read;
    always @(posedge clock) begin
        if (write_valid && write_ready) begin
            written <= written + 1'b1;
            if (written == watched) word <= write_data;
        end
        if (read_valid && read_ready) read <= read + 1'b1;
        if (clear) {written, read} <= 0;
    end

    always @* begin
        assert(level == held);
        // The counts never lap each other.
        if (&held) assert(!write_ready);
        if (read_valid) assert(held != 0);
        if (read_valid && read == watched) assert(read_data == word);
    end
    // No word stays hidden for two clocks running.
    reg hidden = 0;
    always @(posedge clock) hidden <= held != 0 && !read_valid;
    always @* assert(!(hidden && held != 0 && !read_valid));

`ifdef LEMMAS
    (* hierconn *) wire [11:0] \dut.ram.write_address ;
    (* hierconn *) wire [31:0] \dut.ram.kept ;
    wire [BITS-1:0] ahead = watched - read;
    always @* begin
        assert(\dut.ram.write_address == written);
        if (ahead < held) assert(\dut.ram.kept [8*`BYTES-1:0] == word);
    end
`endif
endmodule

// From any value, a step of 0 to `LANES bytes leaves what the bit-serial CRC leaves.
//
// Each bit is a `part` of its own: the solver does not finish if it is given all sixteen at once.
module proof(input clock, enable, restart, input [31:0] word, input [2:0] bytes, input [3:0] part);
    // The block asks for zeros above the bytes.
    wire [31:0] data = word & ~(32'hFFFFFFFF << 8 * bytes);
    always @* assume(bytes <= `LANES);

    wire [15:0] value;
    dut dut(.clock, .enable, .restart, .data, .bytes, .value);

    // x^16 + x^12 + x^5 + 1, each byte lowest bit first.
    reg [15:0] serial, stepped;
    reg feedback;
    integer i;
    always @* begin
        serial = value;
        stepped = value;
        for (i = 0; i < 8 * `LANES; i = i + 1) begin
            feedback = serial[0] ^ word[i];
            serial = {feedback, serial[15:12], serial[11] ^ feedback, serial[10:5], serial[4] ^ feedback, serial[3:1]};
            if (i + 1 == 8 * bytes) stepped = serial;
        end
    end

    reg started = 0;
    reg [15:0] expected;
    always @(posedge clock) begin
        started <= 1;
        expected <= !enable ? value : restart ? 16'hFFFF : stepped;
    end
    always @* if (started) assert(value[part] == expected[part]);
endmodule

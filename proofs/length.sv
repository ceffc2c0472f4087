// The builder takes and emits exactly the bytes that each header announces, under any stalls.
//
// A count of the bytes still to go says what each word must be, and the builder must agree with it
// on every clock.
module proof(
    input clock, reset, header_valid, header_last, payload_valid, words_ready, input [23:0] header_data
);
    localparam [2:0] LANES = `LANES;
    localparam LATENCY = 2;

    wire header_ready, payload_ready, words_valid, words_last;
    wire [3:0] words_idle;
    dut dut(
        .clock, .reset, .header_valid, .header_data, .header_last, .header_ready,
        .payload_valid, .payload_ready, .words_valid, .words_idle, .words_last, .words_ready
    );

    // Headers keep the stream rules.
    reg waiting = 0;
    reg [24:0] waiting_header;
    always @(posedge clock) begin
        waiting <= header_valid && !header_ready && !reset;
        waiting_header <= {header_last, header_data};
    end
    always @* if (waiting) assume(header_valid && {header_last, header_data} == waiting_header);
    // Only video's packets share a burst, and a builder has no logic for lengths that video lacks.
    wire long = header_data[3:0] > 8;
    wire [15:0] length = long ? header_data[23:8] : 0;
    always @* if (header_valid && !header_last) assume(`SHARED(long, length));

    // A burst ends with the EoTp. Within one, a null packet of six bytes or more fills a word.
    function [4:0] with_tail(input [4:0] count, input ends_burst);
        reg [4:0] beyond;
        beyond = count + 5 + LANES;
        with_tail = ends_burst ? count + 4 * `EOTP : count % LANES == 0 ? count : beyond - beyond % LANES;
    endfunction

    // Of the packet under way: the words of its header that have gone, the payload still to take,
    // and the bytes still to send, which in its `tail` include the EoTp or the null packet.
    reg [1:0] header_words = 0;
    reg [15:0] payload = 0;
    reg [16:0] bytes = 0;
    reg last, tail = 0;
    wire in_header = bytes == 0, header_ends = in_header && header_words == 4 / LANES - 1;
    wire ends_burst = in_header ? header_last : last;
    wire [16:0] own = in_header ? (long ? length + 6 : 4) - header_words * LANES : bytes;

    wire starts_tail = !tail && own <= LANES;
    wire [16:0] to_send = starts_tail ? with_tail(own[2:0], ends_burst) : own;
    wire ends = to_send <= LANES;

    // The words on their way out.
    reg [LATENCY-1:0] valid = 0;
    reg [5*LATENCY-1:0] marks;
    wire advances = words_ready || !words_valid;
    wire moves = in_header ? header_valid : payload == 0 || payload_valid;
    wire [3:0] idle = ends ? (4'hF << to_send[2:0]) & ~(4'hF << LANES) : 0;
    always @(posedge clock) begin
        if (advances) begin
            valid <= {valid, moves};
            marks <= {marks, ends && ends_burst, idle};
        end
        if (advances && moves) begin
            header_words <= in_header && !header_ends ? header_words + 1 : 0;
            if (header_ends) {last, payload} <= {header_last, length};
            else payload <= payload > LANES ? payload - LANES : 0;
            if (header_ends || !in_header) begin
                bytes <= ends ? 0 : to_send - LANES;
                tail <= !ends && (tail || starts_tail);
            end
        end
        if (reset) {header_words, payload, bytes, tail, valid} <= 0;
    end

    always @* begin
        assert(header_ready == (advances && header_ends));
        assert(payload_ready == (advances && payload != 0));
        assert(words_valid == valid[LATENCY-1]);
        if (words_valid) assert({words_last, words_idle} == marks[5*LATENCY-1-:5]);
    end

`ifdef LEMMAS
    localparam HEADER = 0, BODY = 1, ENDING = 2, SPILL = LANES == 3;
    (* hierconn *) wire \dut.closing_q , \dut.a_valid_q ;
    (* hierconn *) wire [1:0] \dut.part_q , \dut.header_word_q ;
    (* hierconn *) wire [15:0] \dut.left_q ;
    (* hierconn *) wire [7:0] \dut.ending_q ;
    (* hierconn *) wire [12:0] \dut.layouts.data ;
    wire [2:0] word = \dut.ending_q [7:5], rest = \dut.ending_q [2:0];
    wire was_long = \dut.ending_q [3];
    // The bytes from the start of the word in which the payload ends.
    wire [4:0] body = rest + SPILL == 0 ? LANES : rest + SPILL, checked = body + 2 * was_long;
    wire [4:0] padded = with_tail(checked, last), gone = (word - 1) * LANES;
    reg [15:0] announced;
    always @(posedge clock) if (in_header) announced <= length;
    always @* begin
        assert(\dut.header_word_q == header_words && header_words < 4 / LANES);
        assert(\dut.a_valid_q == valid[0]);
        if (valid[0]) assert(\dut.layouts.data [12:8] == marks[4:0]);
        if (header_words != 0) assert(in_header && waiting);
        assert(in_header == (\dut.part_q == HEADER));
        if (in_header) assert(payload == 0 && !tail);
        else assert(\dut.ending_q [4] == last && (last || `SHARED(was_long, announced)));
        if (\dut.part_q == BODY) begin
            assert(\dut.left_q == payload && \dut.closing_q == (payload <= LANES - SPILL));
            assert(word == 0 && rest == 0 && !tail && bytes == payload + 2 * was_long + SPILL);
            assert(payload == 0 ? SPILL : was_long);
            if (!last) assert(payload <= announced && payload[7:0] % LANES == announced[7:0] % LANES);
        end else if (!in_header) begin
            assert(payload == 0 && word >= 2 && rest <= LANES - SPILL && (was_long || rest == 0));
            if (!last) assert(rest % LANES == announced[7:0] % LANES && (SPILL || (rest == 0) == (announced == 0)));
            assert(tail == (gone >= checked) && bytes == (tail ? padded : checked) - gone && gone < padded);
        end
    end
`endif
endmodule

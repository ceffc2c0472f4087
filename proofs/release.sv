// While the reader has let go of lane 0, its low-power driver floats and no high-speed driver is on.
// `turnaround.sv` proves when the reader lets go.
module proof(input clock, reset, commands_valid, control_powered, control_ulps, input [31:0] commands_word);
    wire commands_ready, commands_busy;
    wire [3:0] lanes_hs_enable, lanes_lp_p, lanes_lp_n, lanes_lp_release;
    dut dut(
        .clock, .reset, .commands_valid, .commands_word, .commands_ready, .commands_busy,
        .control_powered, .control_ulps, .lanes_hs_enable, .lanes_lp_p, .lanes_lp_n, .lanes_lp_release
    );
    (* hierconn *) wire
        \dut.reader.idle , \dut.reader.clear , \dut.reader.released , \dut.reader.lp_p , \dut.reader.lp_n ,
        \dut.fast_packets.empty ;

    // Commands keep the stream rules.
    reg waiting = 0;
    reg [31:0] waiting_word;
    always @(posedge clock) begin
        waiting <= commands_valid && !commands_ready && !reset;
        waiting_word <= commands_word;
    end
    always @* if (waiting) assume(commands_valid && commands_word == waiting_word);

`ifdef VIDEO
    // A command has the link to itself: it fits its slot, or video is halted.
    (* hierconn *) wire \dut.video.header_valid ;
    wire claimed = waiting || commands_busy;
    always @* begin
        if (commands_valid || commands_busy) assume(!\dut.video.header_valid );
        if (commands_valid && !claimed) assume(\dut.fast_packets.empty );
    end
`else
    wire claimed = 1;
`endif

    reg turning = 0;
    reg [1:0] level;
    always @(posedge clock) begin
        turning <= !\dut.reader.idle && control_powered && !control_ulps;
        level <= {\dut.reader.lp_p , \dut.reader.lp_n };
    end

    always @* begin
        if (\dut.reader.released ) assert(lanes_lp_release[0] && lanes_hs_enable == 0);
        // What `turnaround.sv` takes for granted.
        if (turning) assert({lanes_lp_p[0], lanes_lp_n[0]} == level);
        assert(\dut.reader.idle || !\dut.reader.clear );
    end

`ifdef LEMMAS
    (* hierconn *) wire \dut.phy.stopped , \dut.slow_packets.empty , \dut.fast_q ;
    (* hierconn *) wire \dut.phy.escape.stopped , \dut.phy.escape.marking_q , \dut.phy.escape.resting_q ;
    wire fast_under_way = commands_busy ? \dut.fast_q : waiting && waiting_word[24] && !waiting_word[26];
    always @* begin
        if (\dut.reader.idle ) assert(!\dut.reader.released );
        else assert(commands_busy && \dut.phy.stopped && \dut.slow_packets.empty && !\dut.fast_q );
        if (claimed && !fast_under_way) assert(\dut.fast_packets.empty );
        if (\dut.phy.escape.stopped || \dut.phy.escape.resting_q ) assert(!\dut.phy.escape.marking_q );
    end
`endif
endmodule

// The reader lets go of lane 0 for as long as the panel has the bus.
//
// The panel has it from the end of the host's request, as seen in the levels. The host may take it
// back only on the panel's offer, on a time-out that it reports, or in reset.
module proof(input clock, reset, clear, wire_p, wire_n);
    wire idle, released, lp_p, lp_n;
    wire [9:0] reply_outcome;
    dut dut(.clock, .reset, .clear, .wire_p, .wire_n, .idle, .released, .lp_p, .lp_n, .reply_outcome);
    // Once the reader has heard the offer, it readies LP-00 for when it drives again.
    wire listening = released && lp_p, timed_out = reply_outcome[6];

    // `release.sv` proves this of the link, and that the levels reach the lane a clock later.
    always @* assume(idle || !clear);
    reg [1:0] level = 0;

    // The request is LP-11, 10, 00, 10 and then 00 for TTA-GO, which is four times as long.
    localparam REQUEST = {2'b11, {`LPX{2'b10}}, {`LPX{2'b00}}, {`LPX{2'b10}}, {4 * `LPX{2'b00}}};
    reg [$bits(REQUEST)-1:0] levels = 0;
    // The offer ends with LP-10, 00. The reader has four clocks to hear it.
    reg [3:0] offers = 0;
    reg marked = 0, had_bus = 0;
    always @(posedge clock) begin
        level <= {lp_p, lp_n};
        levels <= reset ? 0 : {levels, level};
        marked <= wire_p && !wire_n;
        offers <= {offers, marked && !wire_p && !wire_n};
        had_bus <= listening && !reset;
    end

    always @* if (levels == REQUEST || (had_bus && offers == 0 && !timed_out)) assert(listening);

`ifdef LEMMAS
    localparam LISTEN = 5, SURE = 6;
    (* hierconn *) wire [3:0] \dut.turnaround.state_q ;
    always @* assert(released == (\dut.turnaround.state_q == LISTEN || \dut.turnaround.state_q == SURE));
`endif
endmodule

// No lane of a whole core has its high-speed driver on while a low-power level is high.
//
// Every input is left open, and so takes any value on any clock.
module proof;
    wire [3:0] hs_enable, lp_p, lp_n;
    wire clk_hs_enable, clk_lp_p, clk_lp_n;
    dut dut(
        .lanes_hs_enable(hs_enable), .lanes_lp_p(lp_p), .lanes_lp_n(lp_n),
        .lanes_clk_hs_enable(clk_hs_enable), .lanes_clk_lp_p(clk_lp_p), .lanes_clk_lp_n(clk_lp_n)
    );

    always @* begin
        assert((hs_enable & (lp_p | lp_n)) == 0);
        assert(!(clk_hs_enable && (clk_lp_p || clk_lp_n)));
    end
endmodule

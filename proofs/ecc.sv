// The header's ECC is the standard's six parities, for every header.
module proof(input [23:0] d);
    wire [7:0] ecc;
    dut dut(.operand({8'b0, d}), .result(ecc));

    always @* begin
        assert(ecc[0] == ^{d[0], d[1], d[2], d[4], d[5], d[7], d[10], d[11], d[13], d[16], d[20], d[21], d[22], d[23]});
        assert(ecc[1] == ^{d[0], d[1], d[3], d[4], d[6], d[8], d[10], d[12], d[14], d[17], d[20], d[21], d[22], d[23]});
        assert(ecc[2] == ^{d[0], d[2], d[3], d[5], d[6], d[9], d[11], d[12], d[15], d[18], d[20], d[21], d[22]});
        assert(ecc[3] == ^{d[1], d[2], d[3], d[7], d[8], d[9], d[13], d[14], d[15], d[19], d[20], d[21], d[23]});
        assert(ecc[4] == ^{d[4], d[5], d[6], d[7], d[8], d[9], d[16], d[17], d[18], d[19], d[20], d[22], d[23]});
        assert(ecc[5] == ^{d[10], d[11], d[12], d[13], d[14], d[15], d[16], d[17], d[18], d[19], d[21], d[22], d[23]});
        assert(ecc[7:6] == 0);
    end
endmodule

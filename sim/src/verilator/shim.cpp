// The C interface to a Verilated bench. The macros are defined ahead of this text.
#include "Vbench.h"
#include "Vbench___024root.h"

namespace {
struct Instance {
    VerilatedContext context;
    Vbench bench{&context};
    // Since the oscillator last changed.
    uint64_t oscillator_fs = 0;
};
}  // namespace

extern "C" {

void* bench_new(uint32_t* period_fs, uint32_t* delay_fs) {
    auto* instance = new Instance;
    instance->bench.eval();
    // Time starts when the banks have their supplies. Until then only the oscillator runs.
    while (!instance->bench.powered) {
        instance->bench.oscillator ^= 1;
        instance->bench.eval();
    }
    *period_fs = instance->bench.period_fs;
    *delay_fs = instance->bench.delay_fs;
    return instance;
}

void bench_free(Instance* instance) {
    Verilated::threadContextp(&instance->context);
    delete instance;
}

#ifdef WAIT_COUNT
uint32_t* bench_wait_count(Instance* instance) { return &instance->bench.rootp->WAIT_COUNT; }
#else
// In a netlist each bit of the count is a cell, which the bench reads and loads.
uint32_t* bench_wait_count(Instance* instance) { return &instance->bench.wanted_count; }
#endif

const uint32_t* bench_period(Instance* instance) { return &instance->bench.period; }

void bench_cycle(Instance* instance, const uint64_t* inputs, uint64_t* outputs, uint64_t* pins, size_t edges) {
    Vbench& bench = instance->bench;
    bool changed = bench.wanted_count != bench.count;
    for (int i = 0; i < INPUTS; ++i) {
        changed |= bench.inputs[i] != inputs[i];
        bench.inputs[i] = inputs[i];
    }
    if (changed) {
        bench.apply = 1;
        bench.eval();
        bench.apply = 0;
    }
    for (int i = 0; i < OUTPUTS; ++i) outputs[i] = bench.outputs[i];
    for (size_t edge = 0; edge < edges; ++edge) {
        (LATE_CLOCK && edge & 1 ? bench.pll_a : bench.pll_b) = !(edge & (LATE_CLOCK ? 2 : 1));
        // It has logic to clock only where OSCILLATOR_FS is not 0. Its edges join the PLL's.
        if (OSCILLATOR_FS && (instance->oscillator_fs += bench.period_fs / (LATE_CLOCK ? 4 : 2)) >= OSCILLATOR_FS / 2) {
            instance->oscillator_fs -= OSCILLATOR_FS / 2;
            bench.oscillator ^= 1;
        }
        bench.eval();
        pins[2 * edge] = bench.lanes;
        pins[2 * edge + 1] = bench.header;
    }
    bench.wanted_count = bench.count;
}
}

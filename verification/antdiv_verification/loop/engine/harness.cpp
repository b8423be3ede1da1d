// C interface to one CXXRTL design. ports.h names its inputs, outputs and state.
#include <cstddef>
#include <cstdint>

#include "design.cpp"
#include "ports.h"

using Design = cxxrtl_design::p_top;

// The design's output is a register: it holds its new value as soon as the edge is committed.
template <size_t Bits> constexpr bool is_register(const cxxrtl::wire<Bits> *) { return true; }
template <size_t Bits> constexpr bool is_register(const cxxrtl::value<Bits> *) { return false; }

// CXXRTL's own commit asks of each register whether it changed, which is a branch for each.
template <size_t Bits> void latch(cxxrtl::wire<Bits> &wire) { wire.curr = wire.next; }
template <class Memory> void latch(Memory &memory) {
    cxxrtl::observer nobody;
    memory.commit(nobody);
}

[[gnu::noinline]] static void settle(Design &d) {
    IF_CLOCKED(d.prev_p_clk = d.p_clk);
    d.step();
}

// One rising edge. Nothing happens on the falling edge, so it is implied rather than evaluated,
// which halves the work.
[[gnu::flatten]] static inline void tick(Design &d) {
#define REGISTERED(port) &&is_register(&d.port)
    IF_CLOCKED(d.prev_p_clk = value<1>{0u});
    const bool converged = d.Design::eval();
#define LATCH(member) latch(d.member);
    STATE(LATCH)
    if (!(converged OUTPUTS(REGISTERED)))
        settle(d);
}

extern "C" {

Design *create() {
    Design *d = new Design;
    d->step();
    IF_CLOCKED(d->p_clk.set(1u));
    return d;
}

void destroy(Design *d) { delete d; }

void set_input(Design *d, size_t index, uint32_t level) {
#define SET(port) if (index-- == 0) d->port.set(level);
    INPUTS(SET)
    settle(*d);
}

void get_outputs(Design *d, uint32_t *levels) {
#define GET(port) *levels++ = d->port.get<uint32_t>();
    OUTPUTS(GET)
}

// Clock in samples[first], samples[first + stride], ... and stop after the edge that changes the
// select pins. Returns the number of samples used up.
size_t run_until_switch(Design *d, const uint8_t *samples, size_t count, size_t first, size_t stride) {
    const uint32_t before = d->p_ant.get<uint32_t>();
    for (size_t at = first; at < count; at += stride) {
        d->STREAM.set<uint32_t>(samples[at]);
        tick(*d);
        if (d->p_ant.get<uint32_t>() != before)
            return at + 1;
    }
    return count;
}

// Clock in every sample, and record all outputs after each edge.
void run_traced(Design *d, const uint8_t *samples, size_t count, uint32_t *levels) {
    for (size_t at = 0; at < count; at++) {
        d->STREAM.set<uint32_t>(samples[at]);
        tick(*d);
        OUTPUTS(GET)
    }
}
}

// C interface to one design. translation.py writes design.h, whose first input is the stream and
// whose first output is `ant`.
#include <cstddef>
#include <cstdint>

#define INLINE [[gnu::always_inline]] static inline
using word = uint64_t;

INLINE word extend(word value, int width) { return int64_t(value << (64 - width)) >> (64 - width); }
INLINE word left(word value, word by) { return by < 64 ? value << by : 0; }
INLINE word right(word value, word by) { return by < 64 ? value >> by : 0; }
INLINE word right_signed(word value, word by) { return int64_t(value) >> (by < 64 ? by : 63); }

struct Division {
    word quotient, remainder;
};

// Rounds toward minus infinity, as Python does.
static inline Division divide(word a, word b, bool is_signed) {
    if (b == 0 || (is_signed && b == ~0ull))
        return {a * b, 0};
    if (!is_signed)
        return {a / b, a % b};
    const int64_t rest = int64_t(a) % int64_t(b);
    const word quotient = int64_t(a) / int64_t(b) - (rest && (rest < 0) != (int64_t(b) < 0));
    return {quotient, a - quotient * b};
}

template <class Row, size_t Depth> INLINE word fetch(const Row (&rows)[Depth], word address) {
    return address < Depth ? rows[address] : 0;
}

// Held back until everything else has read the memory.
struct Write {
    word address = 0, data = 0, mask = 0;
    template <class Row, size_t Depth> [[gnu::always_inline]] void into(Row (&rows)[Depth]) {
        if (mask && address < Depth)
            rows[address] = (rows[address] & ~mask) | (data & mask);
    }
};

#include "design.h"

struct Design {
    Registers registers;
    Memories memories;
};

// Clock in samples[first], samples[first + stride], ... Without a trace to fill with the outputs
// after each edge, stop after the edge that changes `ant`. Returns the number of samples used up.
template <bool Traced>
static size_t run(Design *d, const uint8_t *samples, size_t count, size_t first, size_t stride,
                  uint32_t *trace) {
    Registers r = d->registers;  // a local copy, which the compiler can take apart
    uint32_t before[OUTPUTS], after[OUTPUTS];
    read(r, d->memories, before);
    for (size_t at = first; at < count; at += stride) {
        r.in[0] = samples[at];
        tick(r, d->memories);
        read(r, d->memories, Traced ? trace + at * OUTPUTS : after);
        if (!Traced && after[0] != before[0])
            count = at + 1;
    }
    d->registers = r;
    return count;
}

extern "C" {

Design *create() { return new Design; }

void destroy(Design *d) { delete d; }

void set_input(Design *d, size_t index, uint32_t level) { d->registers.in[1 + index] = level; }

void get_outputs(Design *d, uint32_t *levels) { read(d->registers, d->memories, levels); }

size_t run_until_switch(Design *d, const uint8_t *samples, size_t count, size_t first, size_t stride) {
    return run<false>(d, samples, count, first, stride, nullptr);
}

void run_traced(Design *d, const uint8_t *samples, size_t count, uint32_t *levels) {
    run<true>(d, samples, count, 0, 1, levels);
}
}

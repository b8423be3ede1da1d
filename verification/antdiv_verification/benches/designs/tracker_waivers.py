"""The trackers' coverage holes and surviving faults, each with the reason why it does no harm."""

HOLES = {
    "toggle *selector*.enable_n *": "The enable is tied low; the decoder's bench toggles it.",
}

_DITHER = "It moves a level by a fraction of a code, which leaves every edge within tolerance."
_RECODED = "The count of pulses takes another path through its codes, to the same end."
_SLACK = "It moves a step by a few cycles, or repeats it, where nothing is waiting for it."
_ROUNDING = "It moves a threshold by a sixteenth of a code."

# By unit.
HARMLESS: dict[str, dict[str, str]] = {
    "slicer": {
        "mutate -mode const0 -module dut -cell $35 -port A -portbit 6": _DITHER,
        "mutate -mode cnot0 -module dut -cell $procmux$14 -port Y -portbit 5 -ctrlbit 11": _DITHER,
        "mutate -mode cnot1 -module dut -cell $auto$ff.cc:854:flip_bits$30 -port Y -portbit 1 "
        "-ctrlbit 7": _DITHER,
    },
    "line-finder": {"mutate -mode inv -module dut -cell $procmux$3 -port B -portbit 3": _RECODED},
    "race-fm": {
        "mutate -mode const0 -module dut -cell $58 -port A -portbit 9": _SLACK,
        "mutate -mode const1 -module dut -cell $71 -port A -portbit 0": _ROUNDING,
    },
    "top": {
        r"mutate -mode inv -module dut -cell $flatten\sync.$16 -port A -portbit 6": _SLACK,
        r"mutate -mode const0 -module dut -cell $flatten\measure.$15 -port A -portbit 1": _SLACK,
        r"mutate -mode cnot0 -module dut -cell $flatten\measure.$20 -port A -portbit 0 "
        "-ctrlbit 1": "It moves the reported S/N of a switched line by 0.25 dB, and no choice.",
    },
    "top-fm": {
        r"mutate -mode inv -module dut -cell $flatten\choose.$7 -port A -portbit 2": _SLACK,
        r"mutate -mode cnot0 -module dut -cell $flatten\sync.$16 -port A -portbit 1 "
        "-ctrlbit 7": _SLACK,
    },
}

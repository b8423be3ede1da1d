"""The tracker's scales, which its blocks share."""

# Levels and S/N are in quarter decibels.
STEPS_PER_DB = 4


def steps(decibels: float) -> int:
    return round(decibels * STEPS_PER_DB)


SNOWY = steps(29.9)

# Positions in the flywheel's line, in samples. Sync's leading edge reaches the blocks at 31, and
# `ant` takes effect 7 samples after a command: 3 in the ADC and 4 in registers.
SWITCH_AT = 12  # 1.1 µs before sync, early in the front porch
SYNC_AT = 32
TIP_AT = 48
EDGE_AT = 80  # sync's trailing edge lies in the middle of this window
PORCH_AT = 96  # holds the whole colour burst, which then sums to nothing
RETURN_AT = 120  # late in the back porch; the porch's last samples are already in the ADC
SUMMED_AT = 128
BROAD_AT = 272  # 20 µs into the line, where only a broad pulse is still at sync level
MEASURED_AT = 400  # leaves the logarithms their 256 cycles

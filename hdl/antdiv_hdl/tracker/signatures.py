"""What the tracker's three parts tell each other. Each is given from the side that drives it."""

from amaranth.lib.wiring import Out, Signature

# Where the video is: sync to the other two.
RASTER = Signature(
    {
        "position": Out(10),
        "is_525": Out(1),
        "locked": Out(1),
        "tracking": Out(1),
        "usable": Out(1),
        "guard": Out(1),
        "probe": Out(1),
        "probe_port": Out(2),
        "may_try": Out(1),
    }
)

# What a line held, valid when `done` pulses: measure to the other two.
READING = Signature(
    {
        "done": Out(1),
        "amplitude": Out(13),
        "late": Out(1),
        "far": Out(1),
        "overload": Out(1),
        "snr": Out(8),
        "quality": Out(8),
    }
)

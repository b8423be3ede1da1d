"""What a tracker's three parts tell each other. Each is given from the side that drives it."""

from amaranth.lib.wiring import Out, Signature

# Where the video is: from sync to the other two. `FieldCounter` and `LineMonitor` say more.
RASTER = Signature(
    {
        "position": Out(10),
        "line": Out(9),
        "is_525": Out(1),
        "locked": Out(1),
        "tracking": Out(1),
        "guard": Out(1),
        "may_try": Out(1),
        "margin": Out(5),
    }
)

# What a line's blanking says of its timing and of the receiver's loop. `Gauge` says more.
SHAPE = Signature({"late": Out(1), "far": Out(1), "turning": Out(1)})

# What a line held: from measure to the other two. It is valid from `done` to the line's end,
# but `roughness` is of the last cycle's sample.
READING = Signature(
    {
        "done": Out(1),
        "steady": Out(1),
        "amplitude": Out(11),
        "shape": Out(SHAPE),
        "overload": Out(1),
        "snr": Out(8),
        "quality": Out(8),
        "roughness": Out(8),
    }
)

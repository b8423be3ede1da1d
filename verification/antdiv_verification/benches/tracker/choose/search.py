"""What both policies must do without lock, and with a mask."""

import random

from ..pins import Pins


def following(port: int, allowed: int) -> int:
    return next(p % 4 for p in range(port + 1, port + 5) if allowed >> p % 4 & 1)


async def go_to(pins: Pins, port: int) -> None:
    await pins.hold(2, locked=0, allowed=1 << port)
    await pins.hold(1, locked=1, allowed=0b1111)


async def check_scan(pins: Pins) -> None:
    port = 0
    assert pins["index"] == port
    for _ in range(400):
        allowed, step = random.randint(1, 15), random.getrandbits(1)
        await pins.hold(1, allowed=allowed, scan_step=step)
        if step or not allowed >> port & 1:
            port = following(port, allowed)
        assert pins["index"] == port


async def check_mask(pins: Pins, point: str) -> None:
    """`point` is the pin that lets it leave."""
    for home in range(4):
        for allowed in range(1, 16):
            await go_to(pins, home)
            await pins.hold(2, allowed=allowed, scan_step=1)
            await pins.pulse(point, guard=1)
            assert pins["index"] == home
            for _ in range(2):
                await pins.pulse(point, guard=0, scan_step=0)
                assert pins["index"] == (home if allowed >> home & 1 else following(home, allowed))

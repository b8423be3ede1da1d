"""Twins of the blocks that find and follow sync."""


class Slicer:
    OUTPUTS = ("sync",)

    def __init__(self) -> None:
        self.smooth, self.tip = 255 * 8, 255 * 512
        self.height = self.lead = self.sync = 0

    def clock(self, video: int, margin: int) -> None:
        low = self.height < 8 * margin
        if self.lead == (15 if low else 0):
            self.sync = int(low)
        else:
            self.lead += 1 if low else -1
        height, self.height = self.height, self.smooth - self.tip // 64
        self.tip = (self.tip + (1 if height > 0 else 2 * height)) % 2**17
        self.smooth += video - self.smooth // 8


class LineFinder:
    OUTPUTS = ("found", "is_525")

    def __init__(self) -> None:
        self.since = 1000
        self.span = self.run = self.was_sync = self.found = self.is_525 = 0

    def clock(self, sync: int) -> None:
        self.found = 0
        if sync and not self.was_sync:
            in_step = 744 <= self.since <= 787
            self.run = (self.run + 1) % 8 if in_step else 0
            if self.run == 0:
                self.found, self.is_525 = int(in_step), int(self.span % 128 >= 64)
                self.span = 21
            self.since = 0
        self.since += 1
        self.span += 1
        self.was_sync = sync


class Flywheel:
    """`period` and `length` are in 2048ths of a sample beyond 758."""

    OUTPUTS = ("position", "is_525")

    def __init__(self) -> None:
        self.period = self.length = 10 * 2048
        self.position = self.is_525 = 0

    def clock(
        self, jump: int, jump_525: int, advance: int, steer: int, late: int, far: int
    ) -> None:
        last = self.position == 757 + self.length // 2048
        self.position = 0 if last else (self.position + 1) % 1024
        if jump:
            self.position, self.is_525 = 56, jump_525
            self.period = 9557 if jump_525 else 10 * 2048
        elif advance:
            half_samples = steer * (3 if far else 1) * (-1 if late else 1)
            self.length = (self.length % 2048 + self.period + 1024 * half_samples) % 2**15
            self.period = (self.period + half_samples) % 2**15


def is_usable(amplitude: int, snr: int) -> bool:
    return snr >= 40 and amplitude >= 128


class LineMonitor:
    OUTPUTS = ("usable", "broad", "tracking", "margin")

    def __init__(self) -> None:
        self.misses, self.margin = 127, 8
        self.usable = self.pulse = self.long_pulse = False

    @property
    def tracking(self) -> bool:
        return self.misses < 127

    @property
    def broad(self) -> bool:
        return self.long_pulse and not self.usable

    def clock(
        self, position: int, sync: int, amplitude: int, snr: int, judge: int, jump: int
    ) -> None:
        self.usable = is_usable(amplitude, snr)
        if jump:
            self.misses = 0
        elif judge and self.pulse and self.usable:
            self.misses, self.margin = 0, amplitude // 64
        elif self.tracking:
            self.misses += judge
        else:
            self.margin = 8
        if position == 32:
            self.pulse = not sync
        elif position == 88:
            self.pulse &= bool(sync)
        elif position == 272:
            self.long_pulse = self.pulse and bool(sync)


class FieldCounter:
    OUTPUTS = ("locked", "guard", "probe", "probe_port", "may_try")

    def __init__(self) -> None:
        self.locked = False
        self.line = self.age = self.odd = self.was_broad = self.is_525 = 0

    @property
    def last(self) -> bool:
        return self.line == (261 if self.is_525 else 311) + self.odd

    @property
    def guard(self) -> bool:
        return self.locked and self.line < 11

    @property
    def probe(self) -> bool:
        return self.locked and self.line in (12, 14, 16, 18)

    @property
    def probe_port(self) -> int:
        return self.line // 2 % 4

    @property
    def may_try(self) -> bool:
        return self.locked and self.line >= 20 and not self.last

    @property
    def expects_sync(self) -> bool:
        return not self.locked or self.age > 1 or (self.age == 1 and self.guard)

    def clock(self, next_line: int, judge: int, broad: int, is_525: int, unlock: int) -> None:
        self.is_525 = is_525
        if unlock:
            self.locked = False
        elif judge and broad and self.was_broad and self.expects_sync:
            self.locked, self.line, self.age = True, 5, 0
        elif next_line and self.locked and self.last:
            self.line, self.odd, self.age = 0, 1 - self.odd, (self.age + 1) % 8
            self.locked = self.age != 0
        elif next_line and self.locked:
            self.line = (self.line + 1) % 512
        if judge:
            self.was_broad = broad

"""Twins of the blocks that measure a line."""


def _signed(value: int, bits: int) -> int:
    half = 1 << (bits - 1)
    return (value + half) % (2 * half) - half


def _clamp(value: int, lowest: int, highest: int) -> int:
    return min(max(value, lowest), highest)


class LineMeter:
    OUTPUTS = ("amplitude", "noise", "late", "far", "overload")

    def __init__(self) -> None:
        self.history = (0, 0)
        self.difference = self.swing = self.skew = self.noise = 0
        self.clipped = self.far = self.overload = False

    @property
    def amplitude(self) -> int:
        return max(self.swing, 0)

    @property
    def late(self) -> bool:
        return self.skew >= 0

    def clock(self, video: int, position: int) -> None:
        if position == 32:
            self.swing, self.skew, self.noise, self.clipped = 32, 64, 0, False
        elif 48 <= position < 80:
            self._add(swing=-video - 1, skew=-video - 1)
            self.noise = (self.noise + abs(self.difference)) % 2**13
            self.clipped |= video == 0
        elif 80 <= position < 96:
            self._add(swing=0, skew=4 * video)
        elif 96 <= position < 128:
            self._add(swing=video, skew=-video - 1)
        elif position == 128:
            self.far, self.overload = max(self.skew, -self.skew - 1) > self.swing // 4, self.clipped
        self.difference = video - self.history[0]
        self.history = (self.history[1], video)

    def _add(self, swing: int, skew: int) -> None:
        self.swing, self.skew = _signed(self.swing + swing, 14), _signed(self.skew + skew, 15)


class Logarithm:
    OUTPUTS = ("level",)

    def __init__(self) -> None:
        self.grown = self.level = 0

    def clock(self, start: int, value: int) -> None:
        if start:
            self.grown, self.level = 32 * value, 255
        elif self.level and self.grown < 32 * 8192:
            self.grown += self.grown // 32 - self.grown // 512
            self.level -= 1


class Estimator:
    """`mean` is four times the running mean of the noise."""

    OUTPUTS = ("snr", "quality", "done")

    def __init__(self) -> None:
        self.mean = self.change = self.signal = self.snr = self.quality = 0
        self.compared = self.averaged = self.done = 0

    def clock(
        self,
        start: int,
        amplitude: int,
        noise: int,
        overload: int,
        is_525: int,
        visiting: int,
        restart: int,
    ) -> None:
        mean = floor = self.mean // 4
        if self.averaged:
            if visiting and abs(self.change) > 24:
                floor = noise if self.change > 0 else (noise + 24) % 256
            self.snr = _clamp(self.signal - noise, 0, 255)
            self.quality = 255 if overload else _clamp(self.signal - floor, 0, 255)
        if self.compared and restart:
            self.mean = 4 * noise
        elif self.compared and not (visiting or overload):
            self.mean = (self.mean + _clamp(self.change, -24, 24)) % 1024
        if start:
            self.change, self.signal = noise - mean, amplitude + (38 if is_525 else 36)
        self.compared, self.averaged, self.done = start, self.compared, self.averaged

"""The serial report at its pin, against lines written out from docs/monitor.md."""

import cocotb
from cocotb.simtime import get_sim_time

from .. import settings
from ..common.drivers import Dut, PinDriver
from ..common.monitors import ChangeMonitor
from .terminal import BIT_S, framed, heard

LINE_S = 64e-6
_QUIET = dict.fromkeys(["is_525", "line_start", "snr", "snr_valid", "snr_port", "overload"], 0)


class Rig:
    """Plays a tracker's outputs, and records the pin."""

    async def start(self, dut: Dut, enable: int = 0b1111) -> None:
        self.driver = PinDriver(dut, settings()["clock_hz"])
        self.period = round(0.02 * settings()["clock_hz"])
        self.tap(**_QUIET, ant=1, locked=1)
        await self.driver.start(rst=1, enable=enable)
        await self.driver.reset()
        self.pin, self._start_ps = ChangeMonitor(dut.tx), get_sim_time("ps")
        assert self.pin.value == 1

    def tap(self, **levels: int) -> None:
        self.driver.set(**{f"tap__{name}": level for name, level in levels.items()})

    async def pulse(self, name: str, **levels: int) -> None:
        self.tap(**levels, **{name: 1})
        await self.driver.hold(1)
        self.tap(**{name: 0})

    async def line(self, home: int, snr: int, *, visit: int | None = None, clip: int = 0) -> None:
        """Sync comes through `visit`, if given, and `snr` is then that port's. It comes late."""
        through = home if visit is None else visit
        quarter = round(LINE_S / 4 * settings()["clock_hz"])
        await self.pulse("line_start", ant=1 << through)
        await self.driver.hold(quarter)
        self.tap(ant=1 << home)
        await self.driver.hold(2 * quarter)
        await self.pulse("snr_valid", snr=snr, snr_port=through, overload=clip)
        self.tap(snr=0xEE, snr_port=3 - through)  # meaningless without snr_valid
        await self.driver.hold(quarter - 2)

    async def until(self, periods: float) -> None:
        elapsed = round((get_sim_time("ps") - self._start_ps) / self.driver.period_ps)
        await self.driver.hold(round(periods * self.period) - elapsed)


@cocotb.test()
async def reports_every_20_ms_with_no_video(dut: Dut) -> None:
    rig = Rig()
    await rig.start(dut, enable=0b0101)
    rig.tap(locked=0)
    await rig.until(3.9)
    lines, starts_s = heard(rig.pin)
    empty = "0 5 0 00000000 000000000000 000 000 000"
    assert lines == [framed(f"01 000{number} {empty}") for number in range(3)]
    for number, start_s in enumerate(starts_s, 1):
        assert abs(start_s - 0.02 * number) < 2 * BIT_S


@cocotb.test()
async def each_field_says_what_happened(dut: Dut) -> None:
    rig = Rig()
    await rig.start(dut)
    # Clean at the limit, with a visit to each other port: one snowy, and none of them used.
    for _ in range(17):
        await rig.line(0, 120)
    for port, snr in (1, 0x9A), (2, 0x0B), (3, 0xFC):
        await rig.line(0, snr, visit=port)
    # Just snowy, and then a move. A line is counted at the next one's sync.
    for home, snr in [(0, 119)] * 3 + [(3, 0xD5)] * 260:
        await rig.line(home, snr)
    await rig.until(1.01)

    rig.tap(is_525=1)
    for clip in 0, 1, 1, 1, 0:
        await rig.line(2, 0xFF if clip else 0x40, clip=clip)
    await rig.line(1, 0x10, clip=1)
    await rig.until(2.01)

    rig.tap(locked=0, overload=0)
    for _ in range(7):
        await rig.line(1, 0xA0)
    await rig.until(3.9)
    assert heard(rig.pin)[0] == [
        # The first sync ends a line from before any reading, which so counts as snowy.
        framed("01 0000 B F F 779A0BD5 018 000 000 103 004 000 007"),
        framed("01 0001 D F 4 779A40D5 000 000 005 001 002 003 002"),
        framed("01 0002 5 F 2 77A040D5 000 007 000 000 007 000 000"),
    ]


@cocotb.test()
async def an_event_at_the_moment_of_a_report_is_counted_once(dut: Dut) -> None:
    rig = Rig()
    await rig.start(dut)
    await rig.until(1 - 10 / rig.period)
    for cycle in range(20):
        await rig.pulse("line_start", ant=2 - cycle % 2)
    await rig.until(2.9)
    lines = heard(rig.pin)[0]
    for field in slice(18, 21), slice(36, 39):  # antenna 1's lines, and the switches
        counts = [int(line[field], 16) for line in lines]
        assert sum(counts) == 20
        assert min(counts) > 0

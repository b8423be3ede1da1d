"""Decides when trying another antenna is worth a visible line."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..units import SNOWY, steps

NEAR = SNOWY + steps(1.5)
RETRY_BELOW = SNOWY + steps(0.25)
# The peak rides about 1.4 dB above the readings' mean, which leaves five times their scatter.
FALL = steps(4)
ROUNDS = 31


class FadeAlarm(wiring.Component):
    """Raises `hunt` when the home antenna's `level` has fallen to near snow.

    A fall is measured from a peak that forgets 0.25 dB at each `forget`, so a steady level never
    counts, however low; nor does a fall that starts in the snow. Each fall allows 31 rounds
    of trials. After the nth `round_done`, the next waits for 2n snowy readings. `fresh` pulses
    with each reading, and `moved` with the first level of a new home. `rest` ends the hunt.
    """

    level: In(8)
    fresh: In(1)
    moved: In(1)
    round_done: In(1)
    forget: In(1)
    rest: In(1)
    hunt: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        peak = Signal(8)
        rounds = Signal(range(ROUNDS + 1), init=ROUNDS)
        wait = Signal(range(2 * ROUNDS + 2))
        near = self.level < NEAR
        drop = peak - self.level
        fell = self.fresh & near & (drop > FALL) & (peak > SNOWY)

        with m.If(self.rest | self.moved | fell):
            m.d.sync += peak.eq(self.level)
        with m.Elif(self.fresh & (drop < 0)):
            m.d.sync += peak.eq(peak + 1)
        with m.Elif(self.forget & (peak != 0)):
            m.d.sync += peak.eq(peak - 1)

        with m.If(self.rest):
            m.d.sync += rounds.eq(ROUNDS)
        with m.Elif(fell):
            m.d.sync += [rounds.eq(0), wait.eq(0)]
        with m.Elif(self.moved):
            m.d.sync += wait.eq(Cat(1, rounds))
        with m.Elif(self.round_done & (rounds != ROUNDS)):
            m.d.sync += [rounds.eq(rounds + 1), wait.eq(Cat(1, rounds))]
        with m.Elif(self.fresh & (self.level < RETRY_BELOW) & (wait != 0)):
            m.d.sync += wait.eq(wait - 1)

        m.d.sync += self.hunt.eq(near & (rounds != ROUNDS) & (wait == 0))
        return m

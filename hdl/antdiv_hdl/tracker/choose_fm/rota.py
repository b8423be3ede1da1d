"""Says whose turn it is to be tried, and when."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

STRIKES = 15
# A move of the switch costs 2.
TRIAL, WINNING_TRIAL, INCOME = 4, 6, 3
# Just after field sync, every port is tried whatever home is like, so that each has a reading.
ROLL_CALL = (12, 13, 14)


class Rota(wiring.Component):
    """Offers each `allowed` port but `home` in turn as `candidate`, within four cycles of `judged`.

    It is `wanted` while home is `rough`, and on each `line` of the roll call, if there is credit.
    A trial costs 4, or 6 if the port was `quieter`, and `next_line` earns 3, up to about 63. That
    allows bursts, but keeps the switch under 25,000 moves a second. A port that was `hopeless` at
    its last fifteen trials is taken to be empty. It is tried only on one line in sixteen, and at
    the roll call, as each trial of it puts pure noise in place of a sync pulse.
    """

    allowed: In(4)
    home: In(2)
    line: In(9)
    rough: In(1)
    next_line: In(1)
    judged: In(1)
    quieter: In(1)
    hopeless: In(1)
    candidate: Out(2)
    wanted: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        turn, empty = self.candidate, Signal(4)
        for port in range(len(empty)):
            strikes = Signal(range(STRIKES + 1), name=f"strikes_{port}")
            m.d.comb += empty[port].eq(strikes == STRIKES)
            with m.If(self.judged & (turn == port)):
                with m.If(~self.hopeless):
                    m.d.sync += strikes.eq(0)
                with m.Elif(~empty[port]):
                    m.d.sync += strikes.eq(strikes + 1)

        credit = Signal(6)
        with m.If(self.judged):
            m.d.sync += credit.eq(credit - Mux(self.quieter, WINNING_TRIAL, TRIAL))
        with m.Elif(self.next_line & ~credit[2:].all()):
            m.d.sync += credit.eq(credit + INCOME)

        roll_call = self.line.matches(*ROLL_CALL)
        worth_it = ~empty.bit_select(turn, 1) | roll_call | (self.line[:4] == 0)
        eligible = (turn != self.home) & self.allowed.bit_select(turn, 1) & worth_it
        with m.If(self.judged | ~eligible):
            m.d.sync += turn.eq(turn + 1)
        m.d.comb += self.wanted.eq(eligible & (self.rough | roll_call) & (credit >= WINNING_TRIAL))
        return m

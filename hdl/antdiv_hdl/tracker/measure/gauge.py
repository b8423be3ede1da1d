"""Level and timing, from sums over line blanking that share one adder."""

from amaranth import Cat, Module, Mux, Signal, signed
from amaranth.lib import memory, wiring
from amaranth.lib.wiring import In, Out

from ..signatures import SHAPE
from .windows import RECORDED, STEP, Sum, schedule

MOST = 2047


class Gauge(wiring.Component):
    """Records each line's blanking in block RAM, and plays it back to make the sums of `windows`.

    `amplitude` is the back porch less the sync tip, times 32, from 0 to 2047. On a
    line that is not `steady`, it is what the last steady line's would be at this line's carrier.
    `late` says that sync's leading edge came before position 48, and `far` that it missed by over
    two samples. `turning` says that the carrier was still growing at the end of the porch, or was
    inverted. All hold from `done`, in mid-line, to the next line's porch. `in_tip` is a cycle
    behind the tip's window.
    """

    video: In(8)
    position: In(10)
    steady: In(1)
    in_tip: Out(1)
    amplitude: Out(11)
    shape: Out(SHAPE)
    done: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.steps = steps = memory.Memory(shape=STEP, depth=1024, init=schedule())
        m.submodules.lines = lines = memory.Memory(shape=8, depth=2 * len(RECORDED), init=[])
        fetch, record, play = steps.read_port(), lines.write_port(), lines.read_port()
        step, page = fetch.data, Signal()
        m.d.comb += [
            fetch.addr.eq(self.position),
            record.addr.eq(Cat(step.address, page)),
            record.data.eq(self.video),
            record.en.eq(step.record),
            play.addr.eq(Cat(step.address, page ^ (step.steady & ~self.steady))),
            play.en.eq(step.add),
            self.in_tip.eq(step.tip),
        ]

        add, negate, ends, last = Signal(), Signal(), Signal(3), Signal()
        total = Signal(signed(15))
        m.d.sync += [add.eq(step.add), negate.eq(step.negate), ends.eq(step.ends)]
        with m.If(add):
            sample = Cat(play.data ^ negate.replicate(8), negate).as_signed()
            m.d.sync += total.eq(total + sample + negate)
        with m.Else():
            m.d.sync += total.eq(0)

        shape, negative = self.shape, total[-1]
        m.d.sync += [last.eq(step.last), self.done.eq(last)]
        with m.Switch(ends):
            with m.Case(Sum.LATE):
                m.d.sync += shape.late.eq(negative)
            with m.Case(Sum.VERY_LATE):
                m.d.sync += shape.far.eq(negative)
            with m.Case(Sum.NOT_VERY_EARLY):
                m.d.sync += shape.far.eq(Mux(shape.late, shape.far, ~negative))
            # With the edge out of sight, the level says which way it lies.
            with m.Case(Sum.NO_EDGE), m.If(negative):
                m.d.sync += [shape.late.eq(1), shape.far.eq(0)]
            with m.Case(Sum.NOT_FALLEN), m.If(negative):
                m.d.sync += [shape.late.eq(0), shape.far.eq(0)]
            # 32 is three codes in a microsecond: four times the scatter when just snowy.
            with m.Case(Sum.TURNING):
                m.d.sync += shape.turning.eq(~negative & total[5:].any())
            with m.Case(Sum.AMPLITUDE):
                m.d.sync += self.amplitude.eq(Mux(negative, 0, Mux(total[11:].any(), MOST, total)))
                m.d.sync += [
                    shape.turning.eq(shape.turning | negative),
                    page.eq(page ^ self.steady),
                ]
        return m

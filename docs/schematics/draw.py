"""Redraw the schematics and the parts list: python docs/schematics/draw.py [--check]."""

import re
import sys
from itertools import pairwise
from pathlib import Path

import schemdraw
import schemdraw.elements as elm
from parts import label, parts_list

HERE = Path(__file__).parent
Point = tuple[float, float]


class Sheet:
    """Places parts by their end points, each labelled from the parts list."""

    def __init__(self) -> None:
        self.drawing = schemdraw.Drawing(canvas="svg", show=False)
        self.drawing.config(fontsize=11, lw=1.4, bgcolor="white", inches_per_unit=0.42, margin=0.5)
        self.add = self.drawing.add

    def part(self, kind: type, reference: str, start: Point, end: Point, below: bool = False):
        """An upright part gets its label on the right."""
        self.add(kind().endpoints(start, end))
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if start[0] == end[0]:
            self.text(
                (x + (0.65 if kind is elm.ResistorVar else 0.45), y), label(reference), "left"
            )
        else:
            self.text((x, y + (-0.9 if below else 0.9)), label(reference))

    def shunt(self, kind: type, reference: str, top: Point, dot: bool = True) -> None:
        bottom = (top[0], top[1] - 2.5)
        self.part(kind, reference, top, bottom)
        self.ground(bottom)
        if dot:
            self.dot(top)

    def pull_up(self, reference: str, bottom: Point, rail: str = "12 V") -> None:
        top = (bottom[0], bottom[1] + 2.5)
        self.part(elm.Resistor, reference, bottom, top)
        self.supply(top, rail)
        self.dot(bottom)

    def wire(self, *points: Point) -> None:
        for start, end in pairwise(points):
            self.add(elm.Line().endpoints(start, end))

    def text(self, at: Point, words: str, align: str = "center") -> None:
        self.add(elm.Label().right().at(at).label(words, halign=align, valign="center"))

    def port(self, at: Point, name: str, side: str) -> None:
        self.add(elm.Dot(open=True).at(at))
        x = at[0] + (0.3 if side == "right" else -0.3)
        self.text((x, at[1]), name, "left" if side == "right" else "right")

    def dot(self, at: Point) -> None:
        self.add(elm.Dot().at(at))

    def ground(self, at: Point) -> None:
        self.add(elm.Ground().right().at(at))

    def supply(self, at: Point, name: str) -> None:
        self.add(elm.Vdd().right().at(at).label(name))

    def box(self, left: float, top: float, right: float, bottom: float, name: str) -> None:
        self.wire((left, top), (right, top), (right, bottom), (left, bottom), (left, top))
        self.text(((left + right) / 2, (top + bottom) / 2), name)

    def npn(self, reference: str, base: Point):
        transistor = self.add(elm.BjtNpn().right().anchor("base").at(base))
        self.text((base[0] + 1.0, base[1]), label(reference), "left")
        return transistor


def _stage(sheet: Sheet, x: float, y: float, references: str) -> Point:
    """Draw a Darlington stage from its base at (x, y), and return its collector."""
    first, second, feedback, load, emitter = references.split()
    top = y + 2
    driver, output = sheet.npn(first, (x + 1, y)), sheet.npn(second, (x + 3.5, y - 1.4))
    (x1, _), (x2, _) = driver.collector, output.collector
    sheet.dot((x, y))
    sheet.wire((x + 1, y), (x, y), (x, top), (x, top + 1.2))
    sheet.part(elm.Resistor, feedback, (x, top + 1.2), (x + 2.6, top + 1.2))
    sheet.wire((x + 2.6, top + 1.2), (x + 2.6, top))
    sheet.dot((x + 2.6, top))
    sheet.wire(driver.collector, (x1, top), (x2, top), output.collector)
    sheet.wire(driver.emitter, (x1, y - 1.4), output.base)
    sheet.pull_up(load, (x2, top))
    sheet.shunt(elm.Resistor, emitter, output.emitter, dot=False)
    return x2, top


def detector(sheet: Sheet) -> None:
    sheet.port((0, 0), "video", "left")
    sheet.wire((0, 0), (1, 0))
    sheet.shunt(elm.Resistor, "R1", (1, 0))
    sheet.part(elm.Inductor, "L1", (1, 0), (4, 0))
    sheet.part(elm.Capacitor, "C1", (4, 0), (6, 0))
    sheet.shunt(elm.Resistor, "R2", (6, 0))
    sheet.wire((6, 0), (8.5, 0))
    sheet.dot((8.5, 0))
    sheet.part(elm.Inductor, "L2", (8.5, 0), (8.5, -2.2))
    sheet.shunt(elm.Capacitor, "C2", (8.5, -2.2), dot=False)
    sheet.part(elm.Resistor, "R3", (8.5, 0), (11.5, 0))
    sheet.part(elm.Capacitor, "C3", (11.5, 0), (14, 0))
    collector = _stage(sheet, 14, 0, "Q1 Q2 R4 R5 R6")
    sheet.wire(collector, (21, 2))
    sheet.port((21, 2), "A", "right")

    y = -12
    sheet.port((0, y), "A", "left")
    sheet.part(elm.Capacitor, "C4", (0, y), (2, y))
    collector = _stage(sheet, 2, y, "Q3 Q4 R7 R8 R9")
    y += 2
    sheet.wire(collector, (7.5, y))
    sheet.part(elm.Capacitor, "C5", (7.5, y), (9, y), below=True)
    sheet.part(elm.Resistor, "R10", (9, y), (11, y))
    sheet.shunt(elm.Resistor, "R11", (11, y))
    sheet.wire((11, y), (16, y))
    sheet.part(elm.Diode, "D1", (13.4, y), (13.4, y - 2.2))
    sheet.shunt(elm.Diode, "D2", (13.4, y - 2.2), dot=False)
    sheet.part(elm.Diode, "D3", (16, y - 2.5), (16, y))
    sheet.ground((16, y - 2.5))
    for x in (13.4, 16):
        sheet.dot((x, y))
    sheet.part(elm.Diode, "D4", (16, y), (18, y))
    sheet.part(elm.ResistorVar, "RV1", (18, y), (20.5, y))
    sheet.shunt(elm.Resistor, "R12", (20.5, y))
    sheet.shunt(elm.Capacitor, "C6", (22.8, y))
    sheet.wire((20.5, y), (24, y))
    sheet.port((24, y), "P1", "right")


def comparator(sheet: Sheet) -> None:
    amplifier = sheet.add(elm.Opamp(leads=True).right().flip().anchor("in1").at((6, 0)))
    sheet.text((8.7, 2), label("U1") + " on 12 V")
    sheet.pull_up("R13", (0, 0))
    sheet.shunt(elm.ResistorVar, "RV2", (0, 0))
    sheet.shunt(elm.Capacitor, "C7", (3, 0))
    sheet.wire((0, 0), amplifier.in1)
    sheet.text((4.5, -0.4), "0.1 V")
    sheet.wire(amplifier.in2, (5, amplifier.in2.y))
    sheet.port((5, amplifier.in2.y), "P1", "left")
    x, y = amplifier.out
    sheet.dot((x, y))
    sheet.text((x, y - 0.5), "P2")
    sheet.part(elm.Resistor, "R14", (x, y), (x + 4, y))
    sheet.shunt(elm.Resistor, "R15", (x + 4, y))
    sheet.wire((x + 4, y), (x + 6, y))
    sheet.port((x + 6, y), "FPGA noisy", "right")
    sheet.port((x + 11, y), "FPGA four", "right")
    sheet.shunt(elm.Switch, "S1", (x + 11, y - 0.1), dot=False)


def driver(sheet: Sheet) -> None:
    sheet.port((0, 0), "FPGA ant1", "left")
    sheet.wire((0, 0), (1, 0), (1, 2))
    sheet.shunt(elm.Resistor, "R16", (1, 0))
    sheet.part(elm.Resistor, "R17", (1, 0), (5, 0))
    sheet.part(elm.Capacitor, "C8", (1, 2), (5, 2))
    sheet.wire((5, 2), (5, 0), (6, 0))
    sheet.dot((5, 0))
    transistor = sheet.npn("Q5", (6, 0))
    sheet.ground(transistor.emitter)
    x = transistor.collector.x
    sheet.wire(transistor.collector, (x, 2), (10, 2))
    sheet.pull_up("R18", (x, 2))
    sheet.text((9.2, 2.4), "P15")
    sheet.shunt(elm.Capacitor, "C9", (10, 2))
    sheet.part(elm.Inductor, "L3", (10, 2), (13, 2))
    sheet.dot((13, 2))
    sheet.part(elm.Capacitor, "C10", (13, 2), (13, -0.5))
    sheet.port((13, -0.5), "antenna 1", "right")
    sheet.part(elm.Diode, "D5", (17.5, 2), (13, 2))
    sheet.dot((17.5, 2))
    sheet.wire((17.5, 2), (17.5, -0.5))
    sheet.port((17.5, -0.5), "the other three\ndiodes' anodes", "right")
    sheet.part(elm.Inductor, "L4", (17.5, 2), (17.5, 5.8))
    sheet.pull_up("R19", (17.5, 5.8))
    sheet.wire((17.5, 5.8), (21.5, 5.8))
    sheet.shunt(elm.Capacitor, "C11", (21.5, 5.8), dot=False)
    sheet.part(elm.Capacitor, "C12", (17.5, 2), (22.5, 2), below=True)
    sheet.port((22.5, 2), "receiver", "right")


def adc(sheet: Sheet) -> None:
    left, right = 11, 18

    def pin(side: float, y: float, name: str, numbers: str) -> Point:
        outward = -1 if side == left else 1
        sheet.text((side - 0.2 * outward, y), name, "left" if side == left else "right")
        sheet.text((side + 0.2 * outward, y + 0.3), numbers, "right" if side == left else "left")
        end = (side + 2.6 * outward, y)
        sheet.wire((side, y), end)
        return end

    sheet.wire((left, 1), (right, 1), (right, -13), (left, -13), (left, 1))
    sheet.text((14.5, 1.8), label("U2"))
    sheet.port((-1, 0), "video", "left")
    sheet.part(elm.Resistor, "R20", (-1, 0), (2, 0))
    sheet.shunt(elm.Resistor, "R21", (2, 0))
    sheet.part(elm.Capacitor, "C13", (2, 0), (6, 0))
    sheet.wire((2.8, 0), (2.8, 2))
    sheet.part(elm.Capacitor, "C18", (2.8, 2), (5.2, 2))
    sheet.wire((5.2, 2), (5.2, 0))
    for x in (2.8, 5.2):
        sheet.dot((x, 0))
    sheet.pull_up("R22", (6, 0), "3.3 V")
    sheet.shunt(elm.Resistor, "R23", (6, 0))
    sheet.wire((6, 0), pin(left, 0, "AIN", "27"))

    sheet.wire(pin(left, -4.2, "VREF, REFTS", "26, 21"), (0, -4.2))
    sheet.text((1.5, -3.9), "2 V")
    sheet.shunt(elm.Capacitor, "C14", (0, -4.2), dot=False)
    sheet.wire(pin(left, -6.5, "REFTF", "22"), (4, -6.5))
    sheet.shunt(elm.Capacitor, "C16", (4, -6.5), dot=False)
    sheet.part(elm.Capacitor, "C15", (7, -6.5), (7, -9.5))
    sheet.dot((7, -6.5))
    sheet.wire(pin(left, -9.5, "REFBF", "24"), (7, -9.5))
    sheet.shunt(elm.Capacitor, "C17", (7, -9.5))
    sheet.ground(pin(left, -12, "REFSENSE, REFBS", "18, 25"))

    sheet.supply(pin(right, 0, "AVDD, DRVDD, MODE", "28, 2, 23"), "3.3 V")
    sheet.port(pin(right, -2, "D0 to D7", "5 to 12"), "FPGA adc0 to adc7", "right")
    sheet.part(elm.Resistor, "R24", pin(right, -4.5, "CLK", "15"), (22.8, -4.5))
    sheet.port((22.8, -4.5), "FPGA adc_clk", "right")
    for y, name, numbers in (
        (-7, "THREE-STATE, STBY", "16, 17"),
        (-9, "CLAMP, CLAMPIN", "19, 20"),
        (-11, "AVSS, DRVSS", "1, 14"),
    ):
        sheet.ground(pin(right, y, name, numbers))
    sheet.port((22.5, -8), "FPGA enable1\n(2 to 4 alike)", "right")
    sheet.shunt(elm.Switch, "S2", (22.5, -8.1), dot=False)


def fpv(sheet: Sheet) -> None:
    sheet.box(2.5, 2.2, 8.5, -3, "HMC7992\nboard, 3.3 V")
    for number in range(1, 5):
        y = 2.5 - number
        sheet.port((1, y), f"antenna {number}", "left")
        sheet.wire((1, y), (2.5, y))
        sheet.text((2.7, y), f"RF{number}", "left")
    sheet.text((8.3, 1), "RFC", "right")
    sheet.wire((8.5, 1), (11.5, 1))
    sheet.text((10, 1.4), "50 Ω coax")
    sheet.box(11.5, 2.2, 17, -1.5, "RX5808\n5 V")
    sheet.text((11.7, 1), "ANT", "left")
    sheet.text((16.8, 1), "VIDEO", "right")
    sheet.wire((17, 1), (24, 1))
    sheet.text((21.8, 1.4), "1 V, sync down")
    sheet.port((24, 1), "goggles, 75 Ω", "right")

    sheet.dot((19, 1))
    sheet.part(elm.Resistor, "R25", (19, 1), (19, -3))
    sheet.wire((19, -3), (22, -3))
    sheet.part(elm.Capacitor, "C13", (19, -3), (19, -5.5))
    sheet.part(elm.Capacitor, "C18", (22, -3), (22, -5.5))
    sheet.wire((19, -5.5), (25, -5.5))
    sheet.pull_up("R22", (25, -5.5), "3.3 V")
    sheet.shunt(elm.Resistor, "R23", (25, -5.5))
    for at in (19, -3), (19, -5.5), (22, -5.5):
        sheet.dot(at)
    sheet.wire((19, -5.5), (19, -7))
    sheet.box(16, -7, 22, -11, "AD9280\n3.3 V")
    sheet.text((19, -7.4), "AIN")

    sheet.box(2.5, -7, 11.5, -11, "iCE40 board")
    for x, pin, signal in (4.5, "A", "sel0"), (6.5, "B", "sel1"):
        sheet.text((x, -2.6), pin)
        sheet.wire((x, -3), (x, -7))
        sheet.text((x, -7.4), signal)
    for y, signal, pin in (-8, "adc0 to adc7", "D0 to D7"), (-10, "adc_clk", "CLK"):
        sheet.text((11.3, y), signal, "right")
        sheet.text((16.2, y), pin, "left")
    sheet.wire((11.5, -8), (16, -8))
    sheet.part(elm.Resistor, "R24", (11.5, -10), (16, -10), below=True)
    sheet.wire((2.5, -10), (1, -10))
    sheet.port((1, -10), "USB", "left")


def generated_files() -> dict[Path, str]:
    files = {}
    for draw in (detector, comparator, driver, adc, fpv):
        sheet = Sheet()
        draw(sheet)
        files[HERE / f"{draw.__name__}.svg"] = sheet.drawing.get_imagedata("svg").decode() + "\n"
    page = HERE.parent / "hardware.md"
    files[page] = re.sub(
        r"\| part \| value \| note \|(\n\|.*)*", parts_list(), page.read_text(encoding="utf-8")
    )
    return files


def main() -> None:
    stale = {
        path: text
        for path, text in generated_files().items()
        if not path.exists() or path.read_text(encoding="utf-8") != text
    }
    if stale and "--check" in sys.argv:
        names = ", ".join(path.name for path in stale)
        sys.exit(f"Out of date: {names}. Run python docs/schematics/draw.py")
    for path, text in stale.items():
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()

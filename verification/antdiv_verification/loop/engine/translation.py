"""A flat Yosys netlist as C++ that works out only the logic which each clock edge needs.

Most of a tracker acts on a few cycles of each line. CXXRTL and Verilator evaluate all of it on
every cycle. Here a register's multiplexers become nested `if`s, shared between registers, and the
logic behind them is written out in the branch that uses it.
"""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import groupby
from typing import Any

from .expressions import CELLS, MULTIPLEXERS, WORD, ones, operation

REGISTERS = ("$dff", "$_DFF_P_")
_MEMORY = "$mem_v2"
_WRITTEN = ("WR_ADDR", "WR_DATA")
# A longer expression is worked out once on every cycle, so that the text cannot grow exponentially.
# So is each gate, as gates have little in them to skip.
_LONGEST = 2000
_MOST_BRANCHES = 64

Bits = Sequence[int | str]  # net numbers, or "0" and "1"
Cell = Mapping[str, Any]
# The conditions, each with the value that it must have, under which a statement runs.
Guarded = tuple[tuple[tuple[str, bool], ...], str]


def _lowering() -> str:
    """Return Yosys commands that turn every cell which is not translated here into gates."""
    kept = " ".join(f"t:{kind} %d" for kind in (*CELLS, *REGISTERS))
    wide = " ".join(f"r:{port}WIDTH>{WORD} %u" for port in ("", "A_", "B_", "Y_"))
    return f"techmap t:* {kept} {wide} t:$shift r:B_SIGNED>0 %i %u t:{_MEMORY} %d"


PREPARATION = (
    "proc -norom; flatten; delete t:$print t:$check; memory_nordff; memory_collect; "
    f"memory_map r:WIDTH>{WORD}; setundef -undriven -zero -init; opt -nodffe -nosdff -purge; "
    f"wreduce; dffunmap; {_lowering()}; setundef -undriven -zero -params; opt_clean -purge"
)


def translate(module: Mapping[str, Any], inputs: Sequence[str], outputs: Sequence[str]) -> str:
    """Return what harness.cpp needs, from a module of `write_json` after `PREPARATION`.

    Raises `graphlib.CycleError` if a word feeds itself, as it may through different bits.
    """
    netlist = _Netlist(module, inputs)
    edge = netlist.edge()
    levels = [netlist.value(module["ports"][name]["bits"]) for name in outputs]
    shared = "\n".join(netlist.shared)
    arguments = "Registers &r, Memories &m"
    return "\n".join(
        [
            f"constexpr size_t INPUTS = {len(inputs)}, OUTPUTS = {len(outputs)};",
            "struct Registers {\nword in[INPUTS] = {};",
            *netlist.registers,
            "};\nstruct Memories {",
            *netlist.memories,
            f"}};\nINLINE void tick({arguments}) {{\n{shared}\nRegisters next = r;",
            *edge,
            f"r = next;\n}}\nINLINE void read({arguments}, uint32_t *levels) {{\n{shared}",
            *(f"levels[{number}] = {level};" for number, level in enumerate(levels)),
            "}\n",
        ]
    )


class _Netlist:
    def __init__(self, module: Mapping[str, Any], inputs: Sequence[str]) -> None:
        self.registers: list[str] = []
        self.memories: list[str] = []
        self.shared: list[str] = []
        self._cells: list[Cell] = list(module["cells"].values())
        # Each net's word, as an expression, with its place in that word and the word's width.
        self._nets: dict[int | str, tuple[str, int, int]] = {}
        self._multiplexers: dict[tuple[int | str, ...], Cell] = {}
        self._branches: dict[tuple[int | str, ...], int] = {}
        for number, name in enumerate(inputs):
            bits = module["ports"][name]["bits"]
            self._name(bits, f"(r.in[{number}] & {ones(len(bits))})")
        initial = {
            net: level == "1"
            for wire in module["netnames"].values()
            if "init" in wire["attributes"]
            for net, level in zip(wire["bits"], reversed(wire["attributes"]["init"]), strict=False)
        }

        logic: dict[int | str, tuple[int, int]] = {}  # the cell and the read port that drive it
        for number, cell in enumerate(self._cells):
            if cell["type"] in REGISTERS:
                bits = cell["connections"]["Q"]
                start = sum(initial.get(net, 0) << place for place, net in enumerate(bits))
                self.registers.append(f"word r{number} = {start}ull;")
                self._name(bits, f"r.r{number}")
            elif cell["type"] == _MEMORY:
                self.memories.append(_declaration(f"m{number}", cell))
                for port in range(_number(cell, "RD_PORTS")):
                    logic |= dict.fromkeys(_port(cell, "RD_DATA", port), (number, port))
            elif cell["type"] in CELLS:
                logic |= dict.fromkeys(cell["connections"]["Y"], (number, 0))
            else:
                raise ValueError(f"the design has a {cell['type']}, which the loop cannot run")
        needs = {
            node: [logic[net] for net in self._inputs(*node) if net in logic]
            for node in dict.fromkeys(logic.values())
        }
        for node in TopologicalSorter(needs).static_order():
            self._work_out(*node)

    def value(self, bits: Bits) -> str:
        """Return the bits as one word. A net that nothing drives is 0."""
        constant = sum((net == "1") << place for place, net in enumerate(bits))
        parts = [f"{constant}ull"] * bool(constant)
        sources = [(place, *self._nets[net]) for place, net in enumerate(bits) if net in self._nets]
        for (word, shift), run in groupby(sources, lambda s: (s[1], s[0] - s[2])):
            places = [(place, width) for place, _, _, width in run]
            part = f"({word} << {shift})" if shift > 0 else f"({word} >> {-shift})"
            part = part if shift else word
            if len(places) < places[0][1]:
                part = f"({part} & {sum(1 << place for place, _ in places):#x}ull)"
            parts.append(part)
        return f"({' | '.join(parts)})" if len(parts) > 1 else [*parts, "0ull"][0]

    def edge(self) -> list[str]:
        """Return the statements of one clock edge. All read the state as it was before it."""
        updates: list[Guarded] = []
        writes: list[str] = []
        for number, cell in enumerate(self._cells):
            if cell["type"] in REGISTERS:
                d, q = (cell["connections"][port] for port in "DQ")
                updates += [(when, f"next.r{number} = {to};") for when, to in self._choices(d, q)]
            elif cell["type"] == _MEMORY:
                for port in range(_number(cell, "WR_PORTS")):
                    name, enable = f"w{number}_{port}", _port(cell, "WR_EN", port)
                    mask = "~0ull" if len(set(enable)) == 1 else self.value(enable)
                    address, data = (self.value(_port(cell, p, port)) for p in _WRITTEN)
                    when = ((self.value(list(dict.fromkeys(enable))), True),)
                    updates.insert(0, ((), f"Write {name};"))
                    updates.append((when, f"{name} = {{{address}, {data}, {mask}}};"))
                    writes.append(f"{name}.into(m.m{number});")
        return [*_nested(updates), *writes]

    def _choices(self, d: Bits, q: Bits) -> Iterator[Guarded]:
        """Yield each new value that a register can take, with its conditions."""
        cell = self._multiplexers.get(tuple(d))
        if cell is None:
            if list(d) != list(q):
                yield (), self.value(d)
            return
        passed: tuple[tuple[str, bool], ...] = ()
        for select, case in self._cases(cell):
            for when, to in self._choices(case, q):
                yield (*passed, (select, True), *when), to
            passed += ((select, False),)
        for when, to in self._choices(cell["connections"]["A"], q):
            yield (*passed, *when), to

    def _cases(self, cell: Cell) -> Iterator[tuple[str, Bits]]:
        ports = cell["connections"]
        width = len(ports["Y"])
        for number, select in enumerate(ports["S"]):
            yield self.value([select]), ports["B"][number * width :][:width]

    def _inputs(self, number: int, port: int) -> Bits:
        cell = self._cells[number]
        if cell["type"] == _MEMORY:
            return _port(cell, "RD_ADDR", port)
        return [net for name, bits in cell["connections"].items() if name != "Y" for net in bits]

    def _work_out(self, number: int, port: int) -> None:
        cell = self._cells[number]
        ports = cell["connections"]
        if cell["type"] == _MEMORY:
            bits = _port(cell, "RD_DATA", port)
            word = f"fetch(m.m{number}, {self.value(_port(cell, 'RD_ADDR', port))})"
        elif cell["type"] in MULTIPLEXERS:
            bits = ports["Y"]
            cases = [f"{select} ? {self.value(case)} : " for select, case in self._cases(cell)]
            word = f"({''.join(cases)}{self.value(ports['A'])})"
            choices = [ports["A"], *(case for _, case in self._cases(cell))]
            branches = sum(self._branches.get(tuple(choice), 1) for choice in choices)
            if branches <= _MOST_BRANCHES:
                self._multiplexers[tuple(bits)], self._branches[tuple(bits)] = cell, branches
        else:
            bits, widths = ports["Y"], {name: len(nets) for name, nets in ports.items()}
            signed = bool(_number(cell, "A_SIGNED"))
            word = operation(cell["type"], widths, signed, lambda name: self.value(ports[name]))
        if len(word) > _LONGEST or cell["type"].startswith("$_"):
            self.shared.append(f"const word s{len(self.shared)} = {word};")
            word = f"s{len(self.shared) - 1}"
        self._name(bits, word)

    def _name(self, bits: Bits, word: str) -> None:
        self._nets |= {net: (word, place, len(bits)) for place, net in enumerate(bits)}


def _nested(statements: Sequence[Guarded]) -> Iterator[str]:
    """Yield the statements under `if`s, testing each first condition only once."""
    groups: dict[str, tuple[list[Guarded], list[Guarded]]] = {}
    for when, statement in statements:
        if when:
            groups.setdefault(when[0][0], ([], []))[when[0][1]].append((when[1:], statement))
        else:
            yield statement
    for condition, (otherwise, then) in groups.items():
        yield from (f"if ({condition}) {{", *_nested(then), "} else {", *_nested(otherwise), "}")


def _number(cell: Cell, parameter: str) -> int:
    return int(cell["parameters"].get(parameter, "0"), 2)


def _port(memory: Cell, name: str, port: int) -> Bits:
    width = _number(memory, "ABITS" if name.endswith("ADDR") else "WIDTH")
    return list(memory["connections"][name][port * width :][:width])


def _declaration(name: str, memory: Cell) -> str:
    width, size = _number(memory, "WIDTH"), _number(memory, "SIZE")
    bits = memory["parameters"]["INIT"].replace("x", "0").zfill(width * size)
    rows = [int(bits[at : at + width], 2) for at in range(0, width * size, width)][::-1]
    kind = next(f"uint{most}_t" for most in (16, 32, WORD) if width <= most)
    return f"{kind} {name}[{size}] = {{{', '.join(f'{row}u' for row in rows)}}};"

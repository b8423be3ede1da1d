"""Yosys's combinational cells as C++ expressions on unsigned 64-bit words."""

from collections.abc import Callable, Mapping

WORD = 64

_ARITHMETIC = {"$and": "&", "$or": "|", "$xor": "^", "$add": "+", "$sub": "-", "$mul": "*"}
_COMPARISONS = {"$eq": "==", "$ne": "!=", "$lt": "<", "$le": "<=", "$gt": ">", "$ge": ">="}
_UNARY = {"$not": "~", "$neg": "-", "$pos": ""}
_LOGIC = {
    "$logic_not": "!{A}",
    "$logic_and": "{A} && {B}",
    "$logic_or": "{A} || {B}",
    "$reduce_or": "{A} != 0",
    "$reduce_bool": "{A} != 0",
    "$reduce_and": "{A} == {ones}",
    "$reduce_xor": "__builtin_parityll({A})",
    "$_NOT_": "{A} ^ 1",
    "$_AND_": "{A} & {B}",
    "$_OR_": "{A} | {B}",
    "$_XOR_": "{A} ^ {B}",
}
_DIVISIONS = {"$divfloor": "quotient", "$modfloor": "remainder"}
_SHIFTS = ("$shl", "$sshl", "$shr", "$sshr", "$shift")
MULTIPLEXERS = ("$mux", "$pmux", "$_MUX_")
# Any other cell, and any that is wider than a word, must first be lowered to gates.
CELLS = (*_ARITHMETIC, *_COMPARISONS, *_UNARY, *_LOGIC, *_DIVISIONS, *_SHIFTS, *MULTIPLEXERS)


def ones(width: int) -> str:
    return f"{2**width - 1:#x}ull"


def operation(
    kind: str, widths: Mapping[str, int], signed: bool, operand: Callable[[str], str]
) -> str:
    """Return the output of a cell that is not a multiplexer. `operand` gives a port's value."""

    def extended(port: str) -> str:
        return f"extend({operand(port)}, {widths[port]})" if signed else operand(port)

    if not signed and kind in ("$and", "$or", "$not") and set(widths.values()) == {1}:
        # As && and ||, the second operand is worked out only when it matters.
        kind = f"$logic_{kind[1:]}"
    if kind in _LOGIC:
        operands = {port: operand(port) for port in widths if port != "Y"}
        return f"word({_LOGIC[kind].format(**operands, ones=ones(widths['A']))})"
    if kind in _COMPARISONS:
        a, b = (f"int64_t({extended(port)})" if signed else operand(port) for port in "AB")
        return f"word({a} {_COMPARISONS[kind]} {b})"
    if kind in _UNARY:
        whole = f"{_UNARY[kind]}{extended('A')}"
    elif kind in _ARITHMETIC:
        whole = f"({extended('A')} {_ARITHMETIC[kind]} {extended('B')})"
    elif kind in _DIVISIONS:
        whole = f"divide({extended('A')}, {extended('B')}, {signed:d}).{_DIVISIONS[kind]}"
    elif kind in ("$shl", "$sshl"):
        whole = f"left({extended('A')}, {operand('B')})"
    elif kind == "$sshr" and signed:
        whole = f"right_signed({extended('A')}, {operand('B')})"
    else:
        whole = f"right({extended('A')} & {ones(max(widths['A'], widths['Y']))}, {operand('B')})"
    return f"({whole} & {ones(widths['Y'])})"

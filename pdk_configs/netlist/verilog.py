"""Reads flat structural Verilog, as Yosys and OpenROAD write it."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pdk_configs.netlist.nets import FLOATING, HIGH, LOW, Nets
from pdk_configs.netlist.reading import NetlistError, chunks

_NAME = r"(?:\\\S++|[A-Za-z_][\w$]*+)"
_REMARK = r"/\*.*?\*/|//[^\n]*+|\(\*.*?\*\)|`[^\n]*+"
_PLAIN_STATEMENT = re.compile(r"\s*+((?:[^;\\/*`]++|\\\S++)*+);")
_STATEMENT = re.compile(rf"((?:[^;\\/(`]++|\\\S++|{_REMARK}|\((?!\*))*+);", re.DOTALL)
_NAME_OR_REMARK = re.compile(rf"(\\\S++)|{_REMARK}", re.DOTALL)
_PIN = r"\.(\w++)\s*+\(\s*+((?:[^()\\]++|\\\S++)*+)\)"
_CONNECTION = re.compile(_PIN)
_INSTANCE = re.compile(rf"({_NAME})\s*+({_NAME})\s*+\(((?:\s*+{_PIN}\s*+,?)*+)\s*+\)\s*+")
_KEYWORD = re.compile(r"(wire|input|output|inout|assign|module|endmodule|supply0|supply1)(?![\w$])\s*+")
_DECLARATION = re.compile(
    rf"(?:wire\s++)?(?:signed\b\s*+)?(?:\[\s*(-?\d+)\s*:\s*(-?\d+)\s*\])?\s*+({_NAME}(?:\s*+,\s*+{_NAME})*+)\s*+"
)
_TERM = re.compile(
    rf"[\s,{{}}]*+(?:({_NAME})\s*+(?:\[\s*(-?\d+)\s*(?::\s*(-?\d+)\s*)?\])?|(\d+)'s?([bhd])([\w?]+))[\s}}]*+"
)
_ASSIGNMENT = re.compile(r"((?:[^=\\]++|\\\S++)++)=(.+)", re.DOTALL)


@dataclass(frozen=True)
class Port:
    """`names` and `nets` start at the least significant bit."""

    direction: str
    names: list[str]
    nets: list[int]


@dataclass(frozen=True)
class Netlist:
    """Instance i has shape `shapes[shape_of[i]]`, a cell and its pins, on `nets[first_net[i]:]`.

    Nets that `assign` joins have one number, and `net_names` goes by number.
    """

    top: str
    ports: dict[str, Port]
    instances: list[str]
    shapes: list[tuple[str, tuple[str, ...]]]
    shape_of: NDArray[np.int32]
    first_net: NDArray[np.int32]
    nets: NDArray[np.int32]
    net_names: list[str]

    def cells(self) -> Iterator[tuple[str, str, dict[str, int]]]:
        """Each instance's name, its cell, and the net on each pin that has one."""
        nets = self.nets.tolist()
        for name, shape, first in zip(self.instances, self.shape_of, self.first_net, strict=True):
            cell, pins = self.shapes[shape]
            joined = zip(pins, nets[first : first + len(pins)], strict=True)
            yield name, cell, {pin: net for pin, net in joined if net != FLOATING}


def read_netlist(path: Path) -> Netlist:
    reader, rest, lines = _Reader(), "", 1
    for chunk in chunks(path):
        text, at = rest + chunk, 0
        while match := _PLAIN_STATEMENT.match(text, at) or _STATEMENT.match(text, at):
            statement = match[1] if match.re is _PLAIN_STATEMENT else _without_remarks(match[1])
            try:
                reader.read(statement)
            except ValueError as error:
                line = lines + text.count("\n", 0, match.end())
                raise NetlistError(f"{path}: line {line}: {error}") from None
            at = match.end()
        rest, lines = text[at:], lines + text.count("\n", 0, at)
    if not reader.top or _without_remarks(rest).strip() != "endmodule":
        raise NetlistError(f"{path}: line {lines}: the netlist is cut short or is not structural Verilog")
    return reader.netlist()


def _without_remarks(text: str) -> str:
    return _NAME_OR_REMARK.sub(lambda match: match[1] or " ", text).lstrip()


def _indices(left: int, right: int) -> range:
    """From the least significant bit."""
    return range(right, left + 1) if left >= right else range(right, left - 1, -1)


class _Reader(Nets):
    def __init__(self) -> None:
        super().__init__()
        self.top = ""
        # A bus bit is "name [3]": the space keeps it apart from the escaped scalar `\name[3] `.
        self._numbers = {"1'b0": LOW, "1'b1": HIGH, "1'bz": FLOATING}
        self._by_spelling = {"": FLOATING}
        self._buses: dict[str, range] = {}
        self._ports: dict[str, str] = {}
        self._instances: list[str] = []
        self._shapes: dict[tuple[str, tuple[str, ...]], int] = {}
        self._shape_of, self._first_net, self._nets = array("i"), array("i"), array("i")

    def read(self, statement: str) -> None:
        keyword = _KEYWORD.match(statement)
        if not keyword:
            self._instance(statement)
            return
        word, rest = keyword[1], statement[keyword.end() :]
        if word == "assign":
            self._assign(rest)
        elif word == "endmodule" or (word == "module" and self.top):
            raise ValueError("a second module; the netlist must be flat")
        elif word == "module":
            if not (name := re.match(_NAME, rest)):
                raise ValueError("a module needs a name")
            self.top = name[0].removeprefix("\\")
        elif word != "wire" or "[" in rest or "=" in rest:
            self._declare(word, rest)

    def _instance(self, statement: str) -> None:
        match = _INSTANCE.fullmatch(statement)
        if not match:
            raise ValueError(f"expected a cell with named connections, found {statement[:60]!r}")
        connections = _CONNECTION.findall(match[3])
        shape = (match[1].removeprefix("\\"), tuple([pin for pin, _ in connections]))
        self._instances.append(match[2].removeprefix("\\"))
        self._shape_of.append(self._shapes.setdefault(shape, len(self._shapes)))
        self._first_net.append(len(self._nets))
        for pin, spelling in connections:
            net = self._by_spelling.get(spelling)
            if net is None:
                bits = self._bits(spelling)
                if len(bits) != 1:
                    raise ValueError(f"pin {pin} of {match[2]} is given {len(bits)} bits")
                net = self._by_spelling[spelling] = bits[0]
            self._nets.append(net)

    def _declare(self, word: str, text: str) -> None:
        match = _DECLARATION.fullmatch(text)
        if not match:
            raise ValueError(f"cannot read the declaration {f'{word} {text}'[:60]!r}")
        for name in (name.removeprefix("\\") for name in re.findall(_NAME, match[3])):
            if match[1]:
                self._buses[name] = _indices(int(match[1]), int(match[2]))
            if word in ("input", "output", "inout"):
                self._ports[name] = word
            elif word != "wire":
                self.join(self._number(name), HIGH if word == "supply1" else LOW)

    def _assign(self, text: str) -> None:
        if not (match := _ASSIGNMENT.fullmatch(text)):
            raise ValueError(f"cannot read the assignment {text[:60]!r}")
        left, right = self._bits(match[1]), self._bits(match[2])
        if len(left) != len(right):
            raise ValueError(f"{len(right)} bits are assigned to {len(left)}")
        for target, source in zip(left, right, strict=True):
            if source != FLOATING:
                self.join(target, source)

    def join(self, one: int, other: int) -> None:
        low, high = sorted((self.find(one), self.find(other)))
        if low < high <= FLOATING:
            raise ValueError("two different constants are joined")
        super().join(low, high)

    def _number(self, name: str) -> int:
        if name not in self._numbers:
            self._numbers[name] = self.new_net()
        return self._numbers[name]

    def _bits(self, expression: str) -> list[int]:
        """The nets of a name, slice, constant or concatenation, from the least significant."""
        bits: list[int] = []
        at = 0
        while at < len(expression):
            if not (term := _TERM.match(expression, at)):
                raise ValueError(f"expected a net or a sized constant, found {expression[at : at + 60]!r}")
            name, left, right, width, base, digits = term.groups()
            if name:
                bits += reversed(self._named(name.removeprefix("\\"), left, right))
            else:
                bits += reversed(_constant(int(width), base, digits))
            at = term.end()
        return bits[::-1]

    def _named(self, name: str, left: str | None = None, right: str | None = None) -> list[int]:
        declared = self._buses.get(name)
        if left is None:
            return (
                [self._number(name)]
                if declared is None
                else [self._number(f"{name} [{i}]") for i in declared]
            )
        indices = _indices(int(left), int(right or left))
        if declared is None or indices[0] not in declared or indices[-1] not in declared:
            raise ValueError(f"{name}[{left}{f':{right}' if right else ''}] is outside what was declared")
        return [self._number(f"{name} [{i}]") for i in indices]

    def netlist(self) -> Netlist:
        ports = {}
        for name, direction in self._ports.items():
            names = [f"{name}[{i}]" for i in self._buses[name]] if name in self._buses else [name]
            ports[name] = Port(direction, names, [self.find(net) for net in self._named(name)])
        roots = np.fromiter(map(self.find, self._numbers.values()), np.int32)
        return Netlist(
            top=self.top,
            ports=ports,
            instances=self._instances,
            shapes=list(self._shapes),
            shape_of=np.array(self._shape_of, np.int32),
            first_net=np.array(self._first_net, np.int32),
            nets=roots[np.array(self._nets, np.int32)],
            net_names=list(self._numbers),
        )


def _constant(width: int, base: str, digits: str) -> list[int]:
    digits = digits.replace("_", "").lower().replace("z", "x").replace("?", "x")
    if base == "d":
        bits = "x" if digits == "x" else f"{int(digits):b}"
    elif base == "h":
        bits = "".join("xxxx" if digit == "x" else f"{int(digit, 16):04b}" for digit in digits)
    else:
        bits = digits
    if not bits or set(bits) - set("01x") or not 0 < width <= 1 << 24:
        raise ValueError(f"{width}'{base}{digits} is not a constant")
    bits = bits.rjust(width, "x" if bits[0] == "x" else "0")
    return ["01x".index(bit) for bit in bits[::-1][:width]]

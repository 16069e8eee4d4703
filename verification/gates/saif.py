"""Writes switching activity as SAIF, on instance pins: OpenSTA annotates nothing else.

OpenSTA cannot read SAIF's counts by state, so those of the cells that store a bit open the file as comments:
`// changes CELL PIN rise|fall COUNT STATE`. The count is over all instances, and the state is a Liberty
condition with the level of every pin just before the change.
"""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from polarflow_io.files import replacing
from verification.gates.models import OUTPUT_BITS, Circuit
from verification.gates.playback import Activity

_PLAIN_NAME = re.compile(r"[A-Za-z_][\w$.\[\]]*", re.ASCII)
_KEYWORDS = frozenset(
    "SAIFILE SAIFVERSION DIRECTION DESIGN DATE VENDOR PROGRAM_NAME VERSION DIVIDER TIMESCALE DURATION "  # noqa: SIM905
    "INSTANCE NET PORT T0 T1 TX TZ TB TC IG".split()
)


def write_saif(path: Path, circuit: Circuit, activity: Activity) -> int:
    """Write the file under the scope `circuit.top`, atomically. Returns the number of pins in it."""
    duration = activity.duration_ticks
    counts = [
        f" (T0 {duration - high}) (T1 {high}) (TC {toggles}))\n"
        for high, toggles in zip(activity.high_ticks.tolist(), activity.toggles.tolist(), strict=True)
    ]
    source: list[int] = circuit.source.tolist()
    ports = circuit.inputs | {port: circuit.source[loads] for port, loads in circuit.outputs.items()}
    pins = 0
    with replacing(path) as partial, partial.open("w", encoding="latin-1") as out:
        out.writelines(_changes(circuit, activity))
        out.write(
            '(SAIFILE\n(SAIFVERSION "2.0")\n(DIRECTION "backward")\n(PROGRAM_NAME "polarflow")\n(DIVIDER /)\n'
        )
        out.write(f"(TIMESCALE {'1 ps' if activity.tick_ps == 1 else '100 fs'})\n(DURATION {duration})\n")
        out.write(f"(INSTANCE {_spellings(circuit.top)[0]}\n(NET\n")
        for port, signals in ports.items():
            for name, signal in zip(circuit.bit_names[port], signals.tolist(), strict=True):
                out.write(f"({_escaped(name)}{counts[signal]}")
            pins += len(signals)
        out.write(")\n")
        cells = (circuit.model_of.tolist(), circuit.first_load.tolist(), circuit.first_signal.tolist())
        for name, index, load, signal in zip(circuit.instances, *cells, strict=False):
            model = circuit.models[index]
            lines = [f"({pin}{counts[source[at]]}" for at, pin in enumerate(model.inputs, load)]
            lines += [f"({pin}{counts[at]}" for at, pin in enumerate(model.outputs, signal)]
            pins += len(lines)
            for spelling in _spellings(name) if lines else ():
                out.write(f"(INSTANCE {spelling} (NET\n{''.join(lines)}))\n")
        out.write(")\n)\n")
    return pins


def _changes(circuit: Circuit, activity: Activity) -> Iterator[str]:
    for model, changes in zip(circuit.models, activity.changes, strict=False):
        counts: Counter[tuple[str, str, str]] = Counter()
        for i, vector in np.argwhere(changes).tolist() if model.has_state else ():
            before = vector ^ 1 << i
            outputs = int(model.steps[-1, before]) % (1 << OUTPUT_BITS)
            state = "&".join(
                pin if levels >> bit & 1 else f"!{pin}"
                for pins, levels in ((model.inputs, before), (model.outputs, outputs))
                for bit, pin in enumerate(pins)
            )
            counts[model.inputs[i], "rise" if vector >> i & 1 else "fall", state] += int(changes[i, vector])
        for (pin, edge, state), count in sorted(counts.items()):
            yield f"// changes {model.name} {pin} {edge} {count} {state}\n"


def _escaped(name: str) -> str:
    return name.replace("[", "\\[").replace("]", "\\]")


def _spellings(name: str) -> list[str]:
    """How to name an instance so that OpenSTA finds it.

    Its lexer has no `/` or `:` in a name, but it takes the name from a quoted string in front. A slash
    is held escaped if it was read from a flat netlist and bare if OpenROAD did the flattening, and the
    netlist does not say which. Such an instance is written both ways; OpenSTA skips the unknown one.
    """
    if _PLAIN_NAME.fullmatch(name) and name not in _KEYWORDS:
        return [_escaped(name)]
    held = _escaped(name.replace("\\", "\\\\"))
    forms = dict.fromkeys([held.replace("/", "\\/"), held])
    return ['"' + form.replace("\\", "\\\\").replace('"', '\\"') + '" quoted' for form in forms]

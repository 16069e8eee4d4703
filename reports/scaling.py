"""Technology scaling: each method gives the factors that carry area, delay and energy to another process."""

import math
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files
from typing import Any

from polarflow_io.errors import InputError
from reports import anchor
from reports.record import Metrics

DENNARD_NODES_NM = (3, 1000)

# Yardsticks of a 28 nm library, for users who have none. They are assumptions: see docs/scaling.md.
DEFAULT_NODE_NM = 28
DEFAULT_NAND2_UM2 = 0.49
DEFAULT_FO4_PS = 15.0


class ScalingError(InputError):
    """A method does not cover one of the two processes."""


@dataclass(frozen=True)
class Process:
    """`run` is what was measured on it."""

    node_nm: float | None
    supply_v: float | None = None
    nand2_um2: float | None = None
    fo4_ps: float | None = None
    run: Metrics | None = None


@dataclass(frozen=True)
class Factors:
    """Target over source. `caveat` is what a reader of the scaled figures must be told.

    With a `utilization`, the scaled core is the scaled cells packed to it, whatever the run's own was.
    """

    area: float
    delay: float
    energy: float
    caveat: str = ""
    utilization: float | None = None


@dataclass(frozen=True)
class Method:
    """`otherwise` are the methods, best first, that a table takes where this one is refused."""

    title: str
    factors: Callable[[Process, Process], Factors]
    cite: str | None = None
    area_only: bool = False
    otherwise: tuple[str, ...] = ()


def _known(value: float | None, what: str) -> float:
    if value is None:
        raise ScalingError(f"needs {what}, which the run does not record")
    return value


def _nodes(source: Process, target: Process, smallest: float, largest: float) -> tuple[float, float]:
    nodes = _known(source.node_nm, "the node"), _known(target.node_nm, "the node")
    for node in nodes:
        if not smallest <= node <= largest:
            raise ScalingError(f"covers {smallest:g} to {largest:g} nm, not {node:g} nm")
    return nodes


def _supplies(source: Process, target: Process) -> tuple[float, float]:
    return _known(source.supply_v, "the supply"), _known(target.supply_v, "the supply")


def dennard_area(source: Process, target: Process) -> Factors:
    old, new = _nodes(source, target, *DENNARD_NODES_NM)
    return Factors((new / old) ** 2, 1, 1, "Clock and energy are left as measured.")


def dennard(source: Process, target: Process) -> Factors:
    old, new = _nodes(source, target, *DENNARD_NODES_NM)
    old_v, new_v = _supplies(source, target)
    shrink = new / old
    return Factors(shrink**2, shrink, shrink * (new_v / old_v) ** 2)


def nand2_fo4(source: Process, target: Process) -> Factors:
    """Keep the gate count and the logic depth. Capacitance goes with a gate's side, as with Dennard."""
    if target.node_nm != DEFAULT_NODE_NM and not (target.nand2_um2 and target.fo4_ps):
        raise ScalingError(
            f"knows a library at {DEFAULT_NODE_NM} nm only; for {target.node_nm:g} nm set "
            "report.scale_to.nand2_um2 and report.scale_to.fo4_ps"
        )
    nand2_um2, fo4_ps = target.nand2_um2 or DEFAULT_NAND2_UM2, target.fo4_ps or DEFAULT_FO4_PS
    old_nand2_um2, old_fo4_ps = _known(source.nand2_um2, "the NAND2 area"), _known(source.fo4_ps, "FO4")
    old_v, new_v = _supplies(source, target)
    area = nand2_um2 / old_nand2_um2
    caveat = (
        f"NAND2 from {old_nand2_um2:.3g} to {nand2_um2:g} µm²{'' if target.nand2_um2 else ' (assumed)'}, "
        f"FO4 from {old_fo4_ps:.3g} to {fo4_ps:g} ps{'' if target.fo4_ps else ' (assumed)'}."
    )
    return Factors(area, fo4_ps / old_fo4_ps, math.sqrt(area) * (new_v / old_v) ** 2, caveat)


def anchored(source: Process, target: Process) -> Factors:
    """The factors that carry our run of the paper's decoder onto the published figures."""
    run = source.run
    if run is None or (ours := anchor.anchors().get(run.pdk)) is None:
        raise ScalingError(f"has no anchor on {run.pdk if run else 'this kit'}")
    if (target.node_nm, target.supply_v) != (anchor.NODE_NM, anchor.SUPPLY_V):
        raise ScalingError(f"covers the paper's {anchor.NODE_NM} nm and {anchor.SUPPLY_V} V only")
    if lacking := anchor.lacking(run, ours):
        raise ScalingError(f"needs {lacking}, as its anchor has")
    return Factors(
        anchor.CORE_MM2 * anchor.UTILIZATION / _known(ours.area.cell_mm2, "the anchor's area"),
        _known(ours.timing.clock_mhz, "the anchor's clock") / anchor.CLOCK_MHZ,
        anchor.PJ_PER_BIT / _known(ours.performance.pj_per_bit, "the anchor's energy"),
        f"The figures of Giard et al., times this run's ratios to our own build of their decoder on "
        f"{ours.pdk} at stage {ours.stage}, which therefore matches them by construction. The core is at "
        f"their {anchor.UTILIZATION:.0%} utilization.",
        anchor.UTILIZATION,
    )


@cache
def _fits() -> dict[str, dict[str, Any]]:
    return tomllib.loads(files("reports").joinpath("data/stillmaker_baas.toml").read_text("utf-8"))


def _polynomial(coefficients: Sequence[float], x: float, derivative: int = 0) -> float:
    terms = enumerate(reversed(coefficients))
    return sum(c * math.perm(p, derivative) * x ** (p - derivative) for p, c in terms if p >= derivative)


def _neighbours(node_nm: float) -> dict[int, float]:
    """The fitted nodes on each side, weighted for interpolation on log-log axes."""
    nodes = [int(node) for node in _fits()["area"]]
    below, above = max(n for n in nodes if n <= node_nm), min(n for n in nodes if n >= node_nm)
    if below == above:
        return {below: 1.0}
    weight = math.log(node_nm / below) / math.log(above / below)
    return {above: weight, below: 1 - weight}


def _fitted(device: str, node_nm: float, supply_v: float) -> tuple[Factors, list[str]]:
    """A process's fitted area, delay and energy, and the fits that this supply takes out of their range."""
    area = delay = energy = 1.0
    strained = []
    for node, weight in _neighbours(node_nm).items():
        fit = (_fits()["both"] | _fits()[device])[str(node)]
        node_delay, node_energy = _polynomial(fit["delay"], supply_v), _polynomial(fit["energy"], supply_v)
        if min(node_delay, node_energy) <= 0:
            raise ScalingError(f"has no valid fit for {node} nm at {supply_v:g} V")
        # A real gate's delay falls with the supply, ever more slowly. Elsewhere the fit has left its data.
        if _polynomial(fit["delay"], supply_v, 1) >= 0 or _polynomial(fit["delay"], supply_v, 2) <= 0:
            strained.append(f"{node} nm at {supply_v:g} V")
        area *= _fits()["area"][str(node)] ** weight
        delay *= node_delay**weight
        energy *= node_energy**weight
    return Factors(area, delay, energy), strained


def stillmaker_baas(device: str, source: Process, target: Process) -> Factors:
    nodes = _nodes(source, target, 7, 180)
    old_v, new_v = _supplies(source, target)
    old, old_strained = _fitted(device, nodes[0], old_v)
    new, new_strained = _fitted(device, nodes[1], new_v)
    caveats = [
        f"{node:g} nm is interpolated between {' and '.join(map(str, around))} nm."
        for node in dict.fromkeys(nodes)
        if len(around := _neighbours(node)) > 1
    ]
    if strained := dict.fromkeys(old_strained + new_strained):
        caveats.append(f"The fits are unreliable for {', '.join(strained)}.")
    return Factors(new.area / old.area, new.delay / old.delay, new.energy / old.energy, " ".join(caveats))


METHODS = {
    "dennard": Method("Dennard", dennard, "Dennard1974"),
    "dennard_area": Method("Dennard, area only", dennard_area, "Dennard1974", area_only=True),
    "nand2_fo4": Method("NAND2 and FO4", nand2_fo4),
    "stillmaker_hp": Method("Stillmaker-Baas HP", partial(stillmaker_baas, "hp"), "Stillmaker2017"),
    "stillmaker_lp": Method("Stillmaker-Baas LP", partial(stillmaker_baas, "lp"), "Stillmaker2017"),
    "anchored": Method("Anchored", anchored, otherwise=("nand2_fo4", "dennard")),
}

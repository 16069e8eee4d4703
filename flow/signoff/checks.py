"""Which checks a stage calls for, and what their results mean for the run."""

import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from flow.config import Stage
from flow.physical.plan import WINDOW
from flow.physical.results import lower_utilization
from flow.physical.target import Target
from flow.signoff.drc import drc_obstacle, drc_step
from flow.signoff.equivalence import equivalence_step
from flow.signoff.lvs import lvs_obstacle, lvs_step
from flow.tools.step import Step
from reports.record import Signoff

_SWITCHED_OFF = "The netlist was not proven equal to the RTL, as verification.equivalence is off."
_NO_WINDOW = "No window was routed in detail, as global routing overflows."


class Checked(NamedTuple):
    """`notes` say why a check that the stage called for did not run."""

    figures: Signoff
    failures: tuple[str, ...]
    notes: tuple[str, ...]


def _called_for(
    target: Target, stage: str, equivalence: bool
) -> Iterator[tuple[Callable[[Target], Step], str | None]]:
    """Each check of the stage, with what keeps it from running."""
    yield equivalence_step, None if equivalence else _SWITCHED_OFF
    if stage == Stage.GDS:
        yield lvs_step, lvs_obstacle(target)
        yield drc_step, drc_obstacle(target)


def signoff_steps(target: Target, stage: str, equivalence: bool = True) -> list[Step]:
    """They follow `layout_steps`. One that finds a fault still finishes, so that the run has its figures."""
    return [step(target) for step, obstacle in _called_for(target, stage, equivalence) if not obstacle]


def read_signoff(
    target: Target, stage: str, outputs: Mapping[str, Path], equivalence: bool = True
) -> Checked:
    """The results of those checks that have finished, given the latest output of each name."""

    def result(step: str) -> Any:
        return json.loads(outputs[f"{step}.json"].read_bytes()) if f"{step}.json" in outputs else {}

    proof, lvs, drc, window = map(result, ("equivalence", "lvs", "foundry_drc", WINDOW))
    figures = Signoff(
        equivalent=proof.get("equivalent"),
        lvs_clean=lvs.get("clean"),
        foundry_drc_violations=drc.get("violations"),
        window_drc_violations=window.get("window_drc_violations"),
    )
    failures = []
    if figures.equivalent is False:
        failures.append(f"The netlist is not proven equal to the RTL. {proof['finding']}")
    if figures.lvs_clean is False:
        failures.append(f"The GDS does not match the netlist. {lvs['finding']}")
    if count := figures.foundry_drc_violations:
        failures.append(f"The GDS has {count} violations of the foundry's rules. {drc['finding']}")
    if count := figures.window_drc_violations:
        failures.append(
            f"Detailed routing leaves {count} design-rule violations in the busiest window, at "
            f"({window['left_um']:g}, {window['bottom_um']:g}) um. {lower_utilization(target)}"
        )
    notes = [obstacle for _, obstacle in _called_for(target, stage, equivalence) if obstacle]
    if f"{WINDOW}.json" in outputs and not window:
        notes.append(_NO_WINDOW)
    return Checked(figures, tuple(failures), tuple(notes))

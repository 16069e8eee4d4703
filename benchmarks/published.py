"""Says whether the baselines that the README and the manual quote are of this tree. It runs no step.

python -m benchmarks.published [SUITE ...]
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from flow import api
from flow.config import Design
from flow.config.suite import load_suite
from flow.regress.baseline import read_baseline
from flow.regress.explain import causes
from flow.run.equipment import equip
from flow.run.plan import make_plan
from flow.run.provenance import provenance_of, with_rtl
from polarflow_io.errors import PolarflowError
from reports.anchor import anchors
from reports.record import Metrics, portable

FLOW = Path(__file__).resolve().parents[1] / "flow"


def changes(design: Design, stored: Metrics | None) -> list[str]:
    """All that would go into a run of the design today, and did not go into the stored one."""
    if stored is None:
        return ["all, as the baseline lacks it"]
    equipment = equip(design)
    with TemporaryDirectory() as folder:
        rtl = api.generate(design, folder).parent
        (rtl / f"{design.name}.sdc").unlink()
        today = with_rtl(provenance_of(design, equipment, make_plan(design, equipment)), rtl)
    # The other tools only check, so a newer one of those leaves the figures standing.
    tools = {name: version for name, version in today.tools.items() if name in ("yosys", "openroad")}
    found = causes(
        stored, portable(stored.model_copy(update={"provenance": today.model_copy(update={"tools": tools})}))
    )
    if not stored.provenance.sources:
        found.append("our source files, which its record does not list")
    if not found and stored.provenance.hashes.get("basis") != today.hashes.get("basis"):
        found.append("the code or scripts of a step that other designs take")
    return found


def stale(suites: list[Path]) -> Iterator[tuple[str, list[str]]]:
    for path in suites or [FLOW / f"{name}.yaml" for name in ("gds", "weekly", "nightly")]:
        suite, cases = load_suite(path)
        baseline = read_baseline(suite.baseline, required=True)
        yield from (
            (f"{path.stem}, {case.name}", changes(case.design, baseline.get(case.name))) for case in cases
        )
    for kit, anchor in () if suites else anchors().items():
        yield (
            f"the anchor on {kit}",
            changes(api.load_design(FLOW / "decoder.yaml", [f"physical.pdk={kit}"]), anchor),
        )


def main(suites: list[Path]) -> int:
    count = 0
    for name, found in stale(suites):
        print(
            f"{name}: {'STALE' if found else 'current'}",
            *(f"differs in {cause}" for cause in found),
            sep="\n  ",
        )
        count += bool(found)
    print(
        f"{count} records are not of this tree; see docs/contributing.md."
        if count
        else "All are of this tree."
    )
    return bool(count)


if __name__ == "__main__":
    try:
        sys.exit(main([Path(name) for name in sys.argv[1:]]))
    except PolarflowError as error:
        sys.exit(str(error))

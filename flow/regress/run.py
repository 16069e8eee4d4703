"""A suite, from its checked file to a verdict, a new baseline if asked for, and the summaries."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import Console

from flow.batch.runs import Batch, preflight
from flow.config.suite import Case, Suite
from flow.regress import history, summaries
from flow.regress.baseline import read_baseline, write_baseline
from flow.regress.verdict import Verdict, judge
from flow.store.folder import claim
from polarflow_io.files import write_atomically

_SUMMARY, _JUNIT, _HISTORY = "summary.md", "junit.xml", "history.jsonl"
_DESIGNS_A_PLOT = 8  # As many as there are markers.


def run_suite(
    name: str,
    suite: Suite,
    cases: Sequence[Case],
    out: Path,
    console: Console,
    *,
    update: bool = False,
    scheduler: str | None = None,
    cache: Path | None = None,
) -> bool:
    """Run the designs that have changed, judge them all, and return whether the suite passes."""
    baseline = read_baseline(suite.baseline, required=not update)
    history_file = suite.history or out / _HISTORY
    history.read_history(history_file)
    preflight((case.design for case in cases), console)
    plots = _plots([case.name for case in cases])
    with claim(out) as folder:
        # Removed first, so that an interrupted run does not leave the last one's verdict standing.
        outputs = [_SUMMARY, _JUNIT, *(f"{stem}.{kind}" for stem in plots for kind in ("png", "pdf"))]
        folder.reserve(outputs)
        for output in outputs:
            (out / output).unlink(missing_ok=True)

        batch = Batch(folder, cache, console)
        for case in cases:
            batch.add_run(f"designs/{case.name}", case.name, case.design, case.resources)
        batch.run(scheduler, suite.cluster)
        verdicts = [
            judge(case, batch.outcomes[f"designs/{case.name}"], baseline.get(case.name)) for case in cases
        ]

        if accepted := update and not any(verdict.error for verdict in verdicts):
            write_baseline(suite.baseline, {v.name: v.metrics for v in verdicts if v.metrics})
            verdicts = [replace(verdict, accepted=True) for verdict in verdicts]
        history.append(history_file, history.entry_of(verdicts, suite.baseline.parent))
        entries, unreadable = history.read_history(history_file)

        fate = (
            "was removed from the baseline" if accepted else "is in the baseline, but no longer in the suite"
        )
        notes = [f"{gone} {fate}" for gone in baseline if gone not in {case.name for case in cases}]
        notes += [f"{unreadable} unreadable lines of {history_file} are not plotted"] if unreadable else []
        headline = _headline(verdicts, suite.baseline, update)
        _show(verdicts, notes, console)
        write_atomically(out / _SUMMARY, summaries.markdown(name, headline, verdicts, notes))
        write_atomically(out / _JUNIT, summaries.junit(name, verdicts))

        from flow.regress.trends import plot_trends

        for stem, names in plots.items():
            plot_trends(entries, names, out / stem)
    console.print(f"{headline} See {out / _SUMMARY}")
    return not any(verdict.faults for verdict in verdicts)


def _plots(names: Sequence[str]) -> dict[str, Sequence[str]]:
    groups = [names[start : start + _DESIGNS_A_PLOT] for start in range(0, len(names), _DESIGNS_A_PLOT)]
    return {f"trends_{number}" if number > 1 else "trends": group for number, group in enumerate(groups, 1)}


def _headline(verdicts: Sequence[Verdict], baseline: Path, update: bool) -> str:
    if verdicts[0].accepted:
        return f"Wrote the baseline {baseline.name}."
    if update:
        failed = ", ".join(verdict.name for verdict in verdicts if verdict.error)
        return f"FAILED: the baseline was not updated, as a failing run cannot enter it ({failed})."
    passed = sum(not verdict.faults for verdict in verdicts)
    return f"{'PASSED' if passed == len(verdicts) else 'FAILED'}: {passed} of {len(verdicts)} designs pass."


def _show(verdicts: Sequence[Verdict], notes: Sequence[str], console: Console) -> None:
    for verdict in verdicts:
        console.print(f"{verdict.name}: {verdict.word}", style="bold red" if verdict.faults else "bold green")
        for line in verdict.lines():
            console.print(f"  {line}")
    for note in notes:
        console.print(f"note: {note}")

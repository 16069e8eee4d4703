"""A suite, from its checked file to a verdict, a new baseline if asked for, and the summaries."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import Console

from flow.batch.runs import Batch, preflight
from flow.config.suite import Case, Suite
from flow.errors import ConfigError
from flow.regress import history, summaries
from flow.regress.baseline import read_baseline, write_baseline
from flow.regress.commits import commits
from flow.regress.error_rate import Measured, measure
from flow.regress.verdict import Verdict, judge
from flow.store.folder import claim
from polarflow_io.documents.scalars import choice
from polarflow_io.files import write_atomically
from reports.metric import lookup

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
    only: Sequence[str] = (),
) -> bool:
    """Run the designs that have changed, judge them all, and return whether the suite passes.

    With `only`, the other designs are neither run nor judged, and an update leaves their baseline as it is.
    """
    listed = [case.name for case in cases]
    cases = _chosen(cases, only)
    baseline = read_baseline(suite.baseline, required=not update)
    history_file = suite.history or out / _HISTORY
    history.read_history(history_file)
    preflight((case.design for case in cases), console)
    plots, measured_at = _plots(listed), commits(suite.baseline.parent)
    with claim(out) as folder:
        # Removed first, so that an interrupted run does not leave the last one's verdict standing.
        outputs = [_SUMMARY, _JUNIT, *(f"{stem}.{kind}" for stem in plots for kind in ("png", "pdf"))]
        folder.reserve(outputs)
        for output in outputs:
            (out / output).unlink(missing_ok=True)

        batch = Batch(folder, cache, console)
        for case in cases:
            batch.add_run(f"designs/{case.name}", case.name, case.design, case.resources)
        asked = {
            case.name: batch.add_simulation(
                f"error rate of {case.name}",
                measure,
                case.design,
                case.error_rate,
                lookup(baseline.get(case.name), "error_rate.ebn0_db"),
                update,
            )
            for case in cases
            if case.error_rate.measure
        }
        batch.run(scheduler, suite.cluster)
        rates = {name: answer() for name, answer in asked.items()}
        verdicts = []
        for case in cases:
            rate, outcome = rates.get(case.name), batch.outcomes[f"designs/{case.name}"]
            compared = rate.compared if isinstance(rate, Measured) else rate
            verdicts.append(judge(case, outcome, baseline.get(case.name), compared, measured_at))

        if accepted := update and not any(verdict.error for verdict in verdicts):
            renewed = {
                v.name: v.metrics.model_copy(update={"error_rate": lookup(rates.get(v.name), "kept")})
                for v in verdicts
                if v.metrics
            }
            write_baseline(suite.baseline, baseline | renewed if only else renewed)
            verdicts = [replace(verdict, accepted=True) for verdict in verdicts]
        history.append(history_file, history.entry_of(verdicts, measured_at.get("suite")))
        entries, unreadable = history.read_history(history_file)

        gone = "is in the baseline, but no longer in the suite"
        fate = "was removed from the baseline" if accepted and not only else gone
        notes = [f"{name} {fate}" for name in baseline if name not in listed]
        if left_out := len(listed) - len(cases):
            notes.append(f"--only left out {left_out} of the suite's {len(listed)} designs")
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


def _chosen(cases: Sequence[Case], only: Sequence[str]) -> Sequence[Case]:
    try:
        names = {choice(name, [case.name for case in cases]) for name in only}
    except ValueError as error:
        raise ConfigError(f"--only {error}") from None
    return [case for case in cases if case.name in names or not only]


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

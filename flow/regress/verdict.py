"""Whether a design of a suite passes, and the lines that say why."""

from dataclasses import dataclass

from flow.batch.worker import Outcome
from flow.config.suite import Case
from flow.regress import explain
from flow.regress.checks import Finding, Status, compare
from reports.comparable import BASIS, unlike
from reports.record import portable
from reports.watched import ErrorRate, Watched


@dataclass(frozen=True)
class Verdict:
    """`error` is why the run itself failed. `objections` are why it cannot be compared."""

    name: str
    metrics: Watched | None
    error: str = ""
    objections: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    explanation: tuple[str, ...] = ()
    accepted: bool = False
    """Whether these results have become the baseline."""

    @property
    def faults(self) -> list[str]:
        """Empty if the design passes."""
        if self.accepted:
            return []
        failed = [f"the run failed: {self.error}"] if self.error else []
        return [*failed, *self.objections, *(str(finding) for finding in self.findings if finding.fails)]

    @property
    def word(self) -> str:
        statuses = {finding.status for finding in self.findings if finding.is_news}
        if self.accepted:
            return "updated" if statuses or self.objections or self.explanation else "unchanged"
        if self.faults:
            return "REGRESSED" if Status.REGRESSED in statuses and not self.error else "FAILED"
        return "improved" if Status.IMPROVED in statuses else "passed"

    def lines(self) -> list[str]:
        """All that there is to say, the worst first."""
        news = sorted((f for f in self.findings if f.is_news), key=lambda f: list(Status).index(f.status))
        failed = f"the run failed: {self.error}".splitlines() if self.error else []
        objections = (
            self.objections if self.accepted else [f"{text}; see --update" for text in self.objections]
        )
        return [*failed, *objections, *map(str, news), *self.explanation]


def judge(
    case: Case, outcome: Outcome, old: Watched | None, rate: ErrorRate | str | None, commits: dict[str, str]
) -> Verdict:
    """`rate` is a text if it could not be measured, and None if the suite does not ask for it."""
    error = "" if outcome.passed else outcome.reason or "it gave no reason"
    if isinstance(rate, str):
        error, rate = error or f"its error rate could not be measured: {rate}", None
    if outcome.metrics is None:
        return Verdict(case.name, None, error)
    new = Watched(**dict(portable(outcome.metrics)), error_rate=rate, commits=commits)
    findings = tuple(compare(old, new, case.tolerances))
    if old is None:
        return Verdict(case.name, new, error, ("it was not in the baseline",), findings)
    # A kinder measurement could pass for an improvement. Changes of the flow are there to be judged.
    objections = tuple(
        f"not comparable: {condition.key} was {before} and is {after}"
        for condition, (before, after) in unlike([old, new], apart_from=[BASIS]).items()
    )
    if (
        rate
        and old.error_rate
        and rate.frame_errors < rate.min_errors
        and rate.frames < old.error_rate.frames
    ):
        objections += (f"not comparable: error_rate.max_frames stops the count after {rate.frames} frames",)
    moved = any(finding.is_news and finding.metric.noise is None for finding in findings)
    lines = _explanation(old, new, moved)
    if rate and not old.error_rate:
        lines.append("warning: the baseline has no error rate, so a worse one passes; see --update")
    elif rate and old.error_rate and (errors := old.error_rate.frame_errors) < case.error_rate.min_errors:
        lines.append(f"warning: the baseline's error rate rests on only {errors} errors")
    return Verdict(case.name, new, error, objections, findings, tuple(lines))


def _explanation(old: Watched, new: Watched, moved: bool) -> list[str]:
    causes = explain.causes(old, new)
    if moved and not causes:
        causes = ["no input that is recorded, so the machine differs or the baseline was edited"]
    lines = [f"differs in {cause}" for cause in causes]
    if (causes or moved) and (span := explain.commits(old, new)):
        lines.append(f"commits: {span}")
    if moved:
        places = {
            "first shows in step": explain.first_sign(old, new),
            "area by kind of block:": explain.area_by_kind(old, new),
            "energy by kind of block:": explain.energy_by_kind(old, new),
        }
        lines += [f"{words} {place}" for words, place in places.items() if place]
    return lines

"""Has ABC decide claims. A miter is a circuit with an output that is high when a claim is false."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from flow.errors import FlowError
from flow.signoff.proof.comparison import Claim
from flow.signoff.proof.logic import XOR, Logic

SCRIPT = Path(__file__).with_name("miter.abc.j2")


class Failure(NamedTuple):
    """A claim that is false if `refuted`. Otherwise it is the first of a miter that stayed undecided."""

    where: str
    claim: Claim
    refuted: bool


class Miter:
    """Keeps only the logic under its claims. `where` says what they are about."""

    def __init__(self, where: str, logic: Logic, claims: Sequence[Claim]) -> None:
        self.where, self.claims = where, claims
        differences = [logic.apply(XOR, [claim.wanted, claim.found]) for claim in claims]
        number = {0: 0} | {node: index for index, node in enumerate(logic.cone(differences), 1)}
        self._nodes = [
            (logic.nodes[node][0], [number[source] for source in logic.nodes[node][1]]) for node in number
        ]
        self._outputs = [(number[literal >> 1], literal & 1) for literal in differences]
        self._variables = [node for node, (_, inputs) in enumerate(self._nodes) if node and not inputs]

    def blif(self) -> str:
        # ABC needs an input, even where every claim compares two constants.
        lines = [".model miter\n.inputs", *(f" n{node}" for node in self._variables), " spare\n.outputs"]
        lines += [*(f" o{index}" for index in range(len(self._outputs))), "\n.names n0\n"]
        for node, (table, inputs) in enumerate(self._nodes):
            if inputs:
                lines.append(f".names n{' n'.join(map(str, inputs))} n{node}\n{_cover(table, len(inputs))}")
        for index, (node, inverted) in enumerate(self._outputs):
            lines.append(f".names n{node} o{index}\n{1 - inverted} 1\n")
        return "".join([*lines, ".end\n"])

    def failure(self, status: str) -> Failure | None:
        """Reads what ABC's `write_status` wrote. A counterexample counts only if it holds here too."""
        verdict, *rest = status.split() or [""]
        if verdict == "snl_UNSAT":
            return None
        if verdict == "snl_UNK":
            return Failure(self.where, self.claims[0], refuted=False)
        if verdict == "snl_SAT" and rest and len(rest[-1]) == len(self._variables) + 1:
            values = [0] * len(self._nodes)
            for node, digit in zip(self._variables, rest[-1], strict=False):
                values[node] = digit == "1"
            for node, (table, inputs) in enumerate(self._nodes):
                if inputs:
                    values[node] = (
                        table >> sum(values[source] << pin for pin, source in enumerate(inputs)) & 1
                    )
            for claim, (node, inverted) in zip(self.claims, self._outputs, strict=True):
                if values[node] != inverted:
                    return Failure(self.where, claim, refuted=True)
        raise FlowError(f"ABC gave an answer that makes no sense: {status.strip()[:60]!r}.")


def first_failure(
    miters: Sequence[Miter], conflicts: Sequence[int], folder: Path, abc: Callable[[str], None]
) -> Failure | None:
    """None if every claim is proven. `abc` runs the script of that name in `folder`.

    `conflicts` are rising limits for one call of the SAT solver. A high one is kept for the miters that
    need it, as it is mostly spent on inner nodes that happen to be equal and do not matter.
    """
    failures = _decide(miters, conflicts[0], folder, abc)
    if refuted := next((failure for failure in failures if failure and failure.refuted), None):
        return refuted
    for miter, failure in zip(miters, failures, strict=True):
        if failure and len(conflicts) > 1:
            failure = first_failure([miter], conflicts[1:], folder, abc)
        if failure:
            return failure
    return None


def _decide(
    miters: Sequence[Miter], conflicts: int, folder: Path, abc: Callable[[str], None]
) -> list[Failure | None]:
    from jinja2 import StrictUndefined, Template

    if not miters:
        return []
    numbers: dict[str, int] = {}
    chosen = [numbers.setdefault(miter.blif(), len(numbers)) for miter in miters]
    with TemporaryDirectory(dir=folder, prefix="miters") as name:
        scratch = Path(name)
        for text, number in numbers.items():
            (scratch / f"{number}.blif").write_text(text)
        template = Template(SCRIPT.read_text(), undefined=StrictUndefined, trim_blocks=True)
        stems = [f"{scratch.name}/{number}" for number in numbers.values()]
        (scratch / "run.abc").write_text(template.render(miters=stems, conflicts=conflicts))
        abc(f"{scratch.name}/run.abc")
        try:
            statuses = [(scratch / f"{number}.status").read_text() for number in chosen]
        except FileNotFoundError:
            raise FlowError("ABC stopped before it had answered.") from None
    return [miter.failure(status) for miter, status in zip(miters, statuses, strict=True)]


@cache
def _cover(table: int, inputs: int) -> str:
    rows = (row for row in range(1 << inputs) if table >> row & 1)
    return "".join(f"{row:0{inputs}b}"[::-1] + " 1\n" for row in rows)

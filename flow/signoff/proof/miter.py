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

    claim: Claim
    refuted: bool


class Miter:
    """Keeps only the logic under its claims."""

    def __init__(self, logic: Logic, claims: Sequence[Claim]) -> None:
        self.claims = claims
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
            return Failure(self.claims[0], refuted=False)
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
                    return Failure(claim, refuted=True)
        raise FlowError(f"ABC gave an answer that makes no sense: {status.strip()[:60]!r}.")


def decide(
    miters: Sequence[Miter], conflicts: int, folder: Path, abc: Callable[[str], None]
) -> list[Failure | None]:
    """None for each miter whose claims are proven. `abc` runs the script of that name in `folder`."""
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

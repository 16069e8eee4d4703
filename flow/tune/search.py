"""The search: from each promising channel word, take the steps that save most for their loss."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from flow.tune.cost import Cost, CostModel
from flow.tune.hard_frames import HardFrames, Verdict
from flow.tune.moves import Move, channel_words, moved, moves
from flow.tune.trial import Level, Measured, Trial, Use
from polar import DecoderSpec

# As shares of the loss allowed:
_WORD_LOSS = 0.8  # the most that a channel word may take
_STEP_LOSSES = (0.25, 0.5)  # what the steps of a wider word may take
_ROUND_LOSS = 0.2  # what one round may add
_HOPELESS_MOVE = 0.5
_OVERSHOOT = 1.1  # where a descent ends
_FINE_FROM = 0.4  # from where the check also gets decoders between two rounds
_PARTS_OF_A_ROUND = 4
_LEAST_SAVING = 1e-4
_COSTS_A_JOB = 8
# Hard frames show about this share of a loss, and a confirmation has noise of its own.
_SHARE_SHOWN, _MARGINS = 0.8, 1.5


class Found(NamedTuple):
    """A decoder on the way, at its worst level. A confirmation's interval should end below `high_db`."""

    spec: DecoderSpec
    cost: Cost
    loss_db: float
    high_db: float


class Result(NamedTuple):
    """`front` has the losses on the check's hard frames. `attempts` counts the confirmations."""

    spec: DecoderSpec
    cost: Cost
    reference_cost: Cost
    measured: list[Measured]
    front: list[Found]
    attempts: int


@dataclass(frozen=True)
class Search:
    trial: Trial
    costs: CostModel
    levels: Sequence[Level]

    def run(self) -> Result:
        """Search on some hard frames, choose on others, and confirm on plain frames that neither has seen."""
        trial, levels = self.trial, self.levels
        (reference_cost,) = self._costs([trial.reference])
        anchors = sorted({levels[0], levels[len(levels) // 2], levels[-1]})
        front = self._check(anchors, self._explore(anchors, reference_cost))
        allowed_db, attempts = trial.max_loss_db, 0
        for found in front:
            if found.high_db > allowed_db or found.cost.mean >= reference_cost.mean:
                continue
            trial.jobs.say(f"Confirming on new frames: {self._describe(found, reference_cost)}")
            measured, attempts = self._confirm(found.spec, attempts), attempts + 1
            if (excess_db := _high_db(measured[-1]) - trial.max_loss_db) <= 0:
                return Result(found.spec, found.cost, reference_cost, measured, front, attempts)
            allowed_db = found.high_db - excess_db - measured[-1].loss.margin / 2
        trial.jobs.say("No leaner decoder keeps within the loss, so the result decodes as the design does.")
        measured = self._confirm(trial.reference, attempts)
        return Result(trial.reference, reference_cost, reference_cost, measured, front, attempts + 1)

    def _explore(self, anchors: Sequence[Level], reference_cost: Cost) -> list[DecoderSpec]:
        frames = HardFrames(self.trial, anchors, Use.SEARCH)
        self.trial.jobs.say(f"Searching on {len(frames):,} hard frames.")
        descents = (self._descend(frames, start, reference_cost) for start in self._starts(frames))
        return list(dict.fromkeys(spec for descent in descents for spec in descent))

    def _starts(self, frames: HardFrames) -> list[DecoderSpec]:
        """The narrowest word that will do, at its best step. Then a bit more, in steps that narrow nodes.

        Each word rounds the noise anew, so its loss at one level is uncertain: their mean decides.
        """
        budget = self.trial.max_loss_db
        own, *_ = specs = channel_words(self.trial.reference, self.costs.ebn0_db)
        verdicts = frames.judge("Trying channel words", specs)
        losses = {spec: fmean(v.loss.value for v in each) for spec, each in zip(specs, verdicts, strict=True)}
        fit = [spec for spec in specs if losses[spec] <= _WORD_LOSS * budget or spec is own]
        narrowest, *wider = sorted({_word(spec)[0] for spec in fit})
        starts = [min((spec for spec in fit if _word(spec)[0] == narrowest), key=losses.__getitem__)]
        others = [spec for spec in fit if _word(spec)[0] == (wider[0] if wider else narrowest)]
        for share in _STEP_LOSSES:
            starts.append(
                max((s for s in others if losses[s] <= share * budget), key=_word, default=starts[0])
            )
        return list(dict.fromkeys(starts))

    def _descend(self, frames: HardFrames, spec: DecoderSpec, reference_cost: Cost) -> Iterator[DecoderSpec]:
        budget, retired = self.trial.max_loss_db, set[Move]()
        while True:
            tried = {move: moved(spec, [move]) for move in moves(spec) if move not in retired}
            cost, *costs = self._costs([spec, *tried.values()])
            savings = {move: 1 - each.mean / cost.mean for move, each in zip(tried, costs, strict=True)}
            useful = [move for move in tried if savings[move] >= _LEAST_SAVING]
            present, *verdicts = frames.judge("Trying moves", [spec, *(tried[move] for move in useful)])
            self.trial.jobs.say(f"  {self._describe(_found(spec, cost, present), reference_cost)}")
            yield spec
            prices = {
                move: _price(present, each, budget) for move, each in zip(useful, verdicts, strict=True)
            }
            retired |= {move for move in tried if prices.get(move, math.inf) > _HOPELESS_MOVE * budget}
            useful = [move for move in useful if move not in retired]
            if not useful or _worst(present) > _OVERSHOOT * budget:
                return
            chosen, spent_db = list[Move](), 0.0
            for move in sorted(useful, key=lambda move: prices[move] / savings[move]):
                spent_db += prices[move]
                if chosen and spent_db > _ROUND_LOSS * budget:
                    break
                chosen.append(move)
            if _worst(present) >= _FINE_FROM * budget:
                for part in range(1, _PARTS_OF_A_ROUND):
                    yield moved(spec, chosen[: len(chosen) * part // _PARTS_OF_A_ROUND])
            threshold, spec = spec.path_threshold, moved(spec, chosen)
            if spec.path_threshold != threshold:  # A magnitude at the threshold is as good as any larger one.
                retired.clear()

    def _check(self, anchors: Sequence[Level], seen: list[DecoderSpec]) -> list[Found]:
        """The search has fitted its frames, so judge anew. Returns the unbeaten ones, cheapest first."""
        frames = HardFrames(self.trial, anchors, Use.CHECK)
        self.trial.jobs.say(f"Checking {len(seen)} decoders on {len(frames):,} other hard frames.")
        verdicts = frames.judge("Checking", seen)
        checked = [_found(*each) for each in zip(seen, self._costs(seen), verdicts, strict=True)]
        front: list[Found] = []
        for found in sorted(checked, key=lambda found: found.cost.mean):
            if not front or found.high_db < front[-1].high_db:
                front.append(found)
        return front

    def _confirm(self, spec: DecoderSpec, attempt: int) -> list[Measured]:
        """Ends at the first level that fails."""
        measured = []
        for level in self.levels:
            measured.append(point := self.trial.measure(spec, level, Use.CONFIRM + attempt))
            too_much = _high_db(point) > self.trial.max_loss_db
            self.trial.jobs.say(
                f"  {level.ebn0_db:g} dB: FER {point.candidate.fer:.2e} against {point.reference.fer:.2e} in "
                f"{level.frames:,} frames, a loss of {point.loss.value:.3f} +- {point.loss.margin:.3f} dB"
                + ", which may be too much"
                * too_much
            )
            if too_much:
                break
        return measured

    def _costs(self, specs: list[DecoderSpec]) -> list[Cost]:
        calls = [(self.costs, specs[at : at + _COSTS_A_JOB]) for at in range(0, len(specs), _COSTS_A_JOB)]
        parts = self.trial.jobs.remembered("Estimating area", CostModel.of_each, calls)
        return [Cost(*cost) for part in parts for cost in part]

    @staticmethod
    def _describe(found: Found, reference: Cost) -> str:
        spec, (bits, step) = found.spec, _word(found.spec)
        return (
            f"{bits} bits in steps of {step:g}, {len(spec.node_bits)} narrow nodes, "
            f"{len(spec.no_fork)} unforked, "
            f"threshold {spec.path_threshold or 'none'}: about {found.loss_db:.3f} dB, for an estimated "
            f"{found.cost.area / reference.area:.0%} of the area and "
            f"{found.cost.energy / reference.energy:.0%} of the energy"
        )


def _word(spec: DecoderSpec) -> tuple[int, float]:
    assert spec.quantization is not None
    return spec.quantization.channel, spec.quantization.llr_step


def _high_db(point: Measured) -> float:
    return point.loss.value + point.loss.margin


def _worst(verdicts: Sequence[Verdict]) -> float:
    return max(verdict.loss.value for verdict in verdicts)


def _found(spec: DecoderSpec, cost: Cost, verdicts: Sequence[Verdict]) -> Found:
    high_db = max(each.loss.value / _SHARE_SHOWN + _MARGINS * each.loss.margin for each in verdicts)
    return Found(spec, cost, _worst(verdicts), high_db)


def _price(before: Sequence[Verdict], after: Sequence[Verdict], budget: float) -> float:
    """What a move adds to the loss. The levels with most loss count most, and doubt counts against it."""
    worst = _worst(after)
    weights = [math.exp((each.loss.value - worst) / (budget / 2)) for each in after]
    added = sum(w * (b.loss.value - a.loss.value) for w, a, b in zip(weights, before, after, strict=True))
    doubt = math.hypot(*(w * each.doubt_db for w, each in zip(weights, after, strict=True)))
    return (max(added, 0) + doubt / 2) / sum(weights)

"""Frames on which a decoder is near to failing, so that a few thousand stand for millions.

A frame is hard if the reference fails on it once its noise is scaled up. A decoder that loses little fails on
few others. Those few are missed, so a loss on hard frames only guides the search.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flow.tune.jobs import Call
from flow.tune.trial import Level, Trial, added
from polar import DecoderSpec, paired
from polar.channel import Sent
from polar.confidence import Decibels
from polar.paired import Entrant, Span

_FRAMES_AN_ERROR = 8
_LARGEST_GAP_DB = 2.0
_MOST_ERRORS = 3000
_PILE_BITS = 1 << 20
_DECODERS_A_JOB = 48


class Verdict(NamedTuple):
    """At one Eb/N0. `doubt_db` is one sigma of the difference from the first decoder that was judged."""

    loss: Decibels
    doubt_db: float


_Pile = tuple[tuple[Span, tuple[int, ...]], ...]
"""Enough hard frames for a job: some spans, each with the numbers of its own."""


class HardFrames:
    """Those of as many frames as a confirmation takes, at each of some levels."""

    def __init__(self, trial: Trial, levels: Sequence[Level], use: int) -> None:
        self._trial = trial
        self._pieces: dict[Span, Sent] = {}
        self._drawn: dict[_Pile, Sent] = {}
        self._piles = {level.ebn0_db: self._screen(level, use) for level in levels}

    def __len__(self) -> int:
        return sum(_size(pile) for piles in self._piles.values() for pile in piles)

    def _screen(self, level: Level, use: int) -> list[_Pile]:
        trial, ebn0_db = self._trial, level.ebn0_db
        gap_db = trial.gap_db + min(math.log(_FRAMES_AN_ERROR) / level.slope, _LARGEST_GAP_DB)
        spans = trial.spans(ebn0_db, use, min(level.frames, round(_MOST_ERRORS / level.fer)))
        calls = [(Entrant(trial.reference, ebn0_db - gap_db), span) for span in spans]
        label = f"Finding hard frames at {ebn0_db:g} dB"
        found = trial.jobs.remembered(label, paired.failing_frames, calls, unload=self._keep)
        piles: list[_Pile] = [()]
        for span, frames in zip(spans, found, strict=True):
            if frames and _size(piles[-1]) * span.code.transmitted >= _PILE_BITS:
                piles.append(())
            piles[-1] += ((span, tuple(frames)),) if frames else ()
        return piles

    def _keep(self, call: Call, result: tuple[list[int], Sent]) -> list[int]:
        numbers, self._pieces[call[1]] = result
        return numbers

    def judge(self, label: str, specs: Sequence[DecoderSpec]) -> list[list[Verdict]]:
        """For each decoder, a verdict at each level."""
        trial, (first, *others) = self._trial, specs
        groups = [others[at : at + _DECODERS_A_JOB] for at in range(0, len(others), _DECODERS_A_JOB)] or [[]]
        calls = [
            ([*trial.yardsticks(ebn0_db), *(Entrant(spec, ebn0_db) for spec in (first, *group))], pile)
            for ebn0_db, piles in self._piles.items()
            for group in groups
            for pile in piles
        ]
        counts = iter(trial.jobs.remembered(label, paired.count_errors, calls, self._load))
        columns = []
        for ebn0_db, piles in self._piles.items():
            parts = [added([next(counts) for _ in piles]) for _ in groups]
            reference, weaker, base = parts[0][: paired.YARDSTICKS]
            column = []
            for score in [base, *(score for part in parts for score in part[paired.YARDSTICKS :])]:
                loss = trial.loss(score, reference, weaker, ebn0_db)
                unshared = score.frame_errors + base.frame_errors - 2 * score.shared[2]
                errors_a_db = base.frame_errors * paired.slope(reference, weaker, trial.gap_db)
                column.append(Verdict(loss, math.sqrt(unshared) / errors_a_db))
            columns.append(column)
        return [list(row) for row in zip(*columns, strict=True)]

    def _load(self, calls: list[Call]) -> list[Call]:
        """A resumed run knows the numbers of its hard frames, and draws them again."""
        piles = [pile for pile in dict.fromkeys(pile for _, pile in calls) if pile not in self._drawn]
        lost = [piece for pile in piles for piece in pile if piece[0] not in self._pieces]
        if lost:
            drawn = self._trial.jobs.run("Drawing the hard frames", paired.gather, lost)
            self._pieces |= {span: sent for sent, (span, _) in zip(drawn, lost, strict=True)}
        self._drawn |= {pile: paired.joined([self._pieces.pop(span) for span, _ in pile]) for pile in piles}
        return [(entrants, self._drawn[pile]) for entrants, pile in calls]


def _size(pile: _Pile) -> int:
    return sum(len(frames) for _, frames in pile)

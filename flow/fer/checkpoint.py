"""The folder of a simulation: one user at a time, the counts so far, and which files are ours."""

import hashlib
import json
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
from pydantic import Field

import polar
from flow.errors import ConfigError
from polar import arithmetic
from polar.monte_carlo import StopRule, Stream, Tally
from polarflow_io.files import write_atomically
from polarflow_io.ledger import Ledger, hold
from polarflow_io.records import Record, read_record

CHECKPOINT_FILE = "fer.checkpoint.json"
_LEDGER_FILE = ".polarflow-fer.json"
_LOCK_FILE = ".fer.lock"
_SAVE_SECONDS = 2.0
_MODEL_MODULES = (
    "channel code construction decoder jit ldpc ldpc_kernel list_kernel monte_carlo positions spec tree"
)


class _Stored(Record):
    version: int = Field(default=1, alias="schema")
    files: list[str] = Field(default_factory=list, exclude=True)
    """Only read: a checkpoint of the first release lists its folder's results, and has no ledger."""
    tallies: dict[str, list[Tally]] = Field(default_factory=dict)


class Checkpoint:
    """Counts are filed under all that decides them, so another decoder or seed never meets them.

    A stream keeps the last count of each run, so a short run does not overwrite a long one.
    """

    def __init__(self, folder: Path, outputs: Sequence[str]) -> None:
        self._path = folder / CHECKPOINT_FILE
        try:
            self._stored = read_record(self._path, _Stored, 1) if self._path.exists() else _Stored()
        except ConfigError:
            raise ConfigError(
                f"{self._path} is damaged or from a newer Polarflow: choose another --out, "
                "or remove it and the results beside it"
            ) from None
        ledger = Ledger(folder / _LEDGER_FILE)
        ledger.files.update(self._stored.files)
        ledger.reserve(outputs)
        self.save()

    def resume(self, stream: Stream, rule: StopRule) -> Tally:
        """The furthest stored count that a fresh run under this rule would pass through."""
        usable = filter(rule.passes_through, self._stored.tallies.get(_key(stream), []))
        return max(usable, key=lambda tally: tally.frames, default=Tally())

    @contextmanager
    def recording(self, stream: Stream) -> Iterator["_Recorder"]:
        try:
            yield _Recorder(self, self._stored.tallies.setdefault(_key(stream), []))
        finally:
            self.save()

    def save(self) -> None:
        write_atomically(self._path, self._stored.model_dump_json())
        self.saved_at = time.monotonic()


class _Recorder:
    """Keeps one run's latest count among those of its stream."""

    def __init__(self, checkpoint: Checkpoint, tallies: list[Tally]) -> None:
        self._checkpoint, self._tallies, self._slot = checkpoint, tallies, len(tallies)

    def __call__(self, tally: Tally) -> None:
        self._tallies[self._slot :] = [tally]
        if time.monotonic() - self._checkpoint.saved_at > _SAVE_SECONDS:
            self._checkpoint.save()


@contextmanager
def open_checkpoint(folder: Path, outputs: Sequence[str]) -> Iterator[Checkpoint]:
    """Claim `folder` and the names in `outputs`. A run of `sc run` may share the folder."""
    with hold(folder / _LOCK_FILE, "simulation"):
        yield Checkpoint(folder, outputs)


def _key(stream: Stream) -> str:
    facts = [_model_digest(), stream.decoder.to_dict(), float(stream.ebn0_db), stream.seed]
    # The list of modules may miss a new one. While nothing has changed, the keys stay those of the releases.
    if isinstance(stream.decoder, polar.DecoderSpec) and not arithmetic.is_unchanged(None, stream.decoder):
        facts.append(arithmetic.fingerprint(stream.decoder))
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:32]


@cache
def _model_digest() -> str:
    digest = hashlib.sha256(np.__version__.encode())
    for name in _MODEL_MODULES.split():
        digest.update(Path(polar.__file__).with_name(f"{name}.py").read_bytes())
    return digest.hexdigest()

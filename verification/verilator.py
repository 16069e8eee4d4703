"""Lint."""

from pathlib import Path

from verification.decoder import read_decoder
from verification.errors import VerificationError, excerpt
from verification.simulators import find_verilator

OPTIONS = ("--lint-only", "-Wall", "--top-module")
"""The name of the top module follows. Any warning makes the exit status 1."""


def lint(rtl_dir: Path | str) -> None:
    """Raise VerificationError unless Verilator, with every warning on, has nothing to say."""
    decoder = read_decoder(rtl_dir)
    # Bare file names: Verilator would expand a `$` in the folder's name.
    done = find_verilator().run(*OPTIONS, decoder.top, *decoder.sources, cwd=decoder.directory)
    if done.returncode:
        raise VerificationError(
            f"Verilator's lint of {decoder.directory} is not clean:\n{excerpt(done.stdout)}"
        )

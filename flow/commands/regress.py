"""`sc regress`: a suite of designs against its baseline."""

from pathlib import Path
from typing import Annotated

import typer

from flow.commands.options import Scheduler, SharedCache
from flow.errors import EXIT_FAILED


def command(
    file: Annotated[Path, typer.Argument(metavar="SUITE", help="The suite's YAML file.")],
    update: Annotated[
        bool, typer.Option("--update", help="Make these results the baseline, if all pass.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Output folder. Default: build/<file's name>.")
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run only this design of the suite. Repeatable.")
    ] = None,
    scheduler: Scheduler = None,
    cache: SharedCache = None,
) -> None:
    """Run a suite and compare each design with the baseline.

    Exits with 1 on a regression, a failed run or a metric that has gone missing.
    """
    from flow.config.suite import load_suite

    suite, cases = load_suite(file)

    from flow.batch.board import plain_console
    from flow.regress.run import run_suite

    out = out or Path("build", file.stem)
    if not run_suite(
        file.stem,
        suite,
        cases,
        out,
        plain_console(),
        update=update,
        scheduler=scheduler,
        cache=cache,
        only=only or (),
    ):
        raise typer.Exit(EXIT_FAILED)

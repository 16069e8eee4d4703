"""`sc run`: one design, from its YAML file to results."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flow.commands.options import Overrides, SharedCache
from flow.errors import EXIT_FAILED

if TYPE_CHECKING:
    from flow.config import Design


def command(
    context: typer.Context,
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="The design's YAML file.")],
    to: Annotated[
        str | None,
        typer.Option(
            metavar="STAGE", help="Last stage: rtl, verify, synth, place, route or gds. Overrides `to`."
        ),
    ] = None,
    overrides: Overrides = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Output folder. Default: build/<name>.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Cores to use. Default: all.")
    ] = None,
    cache: SharedCache = None,
    fallback_pdk: Annotated[
        str | None,
        typer.Option(metavar="PDK", help="If the design's PDK data cannot be had, say so and use this PDK."),
    ] = None,
    report: Annotated[bool, typer.Option(help="Write DIR/report/ and print the closing table.")] = True,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print only warnings and failures.")] = False,
) -> None:
    """Generate a decoder, check it, lay it out, measure its power and report.

    Steps whose inputs have not changed are reused, so the same command resumes an interrupted run.
    """
    from flow.config import load_design

    overrides, notes = list(overrides or ()), []
    design = load_design(config, overrides, to=to)
    if fallback_pdk and (replacement := _fall_back(design, fallback_pdk)):
        changes, to = replacement
        overrides += changes
        notes.append(
            f"No {design.physical.pdk} data could be had, so this run is on {fallback_pdk}, to {to}."
        )
        design = load_design(config, overrides, to=to)
    for warning in (*notes, *design.warnings()):
        typer.echo(f"warning: {warning}", err=True)

    from flow.run.design import Options, run_design

    options = Options(
        out, threads, cache, quiet, report, command=_command_line(config, to, overrides, design), notes=notes
    )
    metrics = (context.obj or run_design)(design, options)  # A build script brings its own.
    for failure in metrics.failures:
        typer.echo(f"failed: {failure}", err=True)
    if not metrics.passed:
        raise typer.Exit(EXIT_FAILED)


def _command_line(config: Path, to: str | None, overrides: list[str], design: "Design") -> str:
    """The shell line that repeats the run from the same folder, less any absolute path's folders."""
    from reports.paths import shortened, without_folders

    words = ["sc", "run", shortened(config), *(["--to", to] if to else [])]
    for assignment in overrides:
        words += ["--set", without_folders(assignment, design.files())]
    return shlex.join(words)


def _fall_back(design: "Design", pdk: str) -> tuple[list[str], str] | None:
    """If the design's PDK data cannot be had: the overrides, and the last stage, of a run on `pdk`."""
    from flow.config import Stage
    from flow.tools.openroad import native_openroad
    from flow.tools.system import wheel_misfit
    from pdk_configs import PdkUnavailable, load_pdk, locate

    # A system that no OpenROAD runs on is about to be refused, and needs no download.
    if not design.to.includes(Stage.SYNTH) or (wheel_misfit() and not native_openroad()[0]):
        return None
    try:
        locate(load_pdk(design.physical.pdk))
    except PdkUnavailable as error:
        typer.echo(f"warning: {error}", err=True)
    else:
        return None
    changes = [f"physical.pdk={pdk}", *(["physical.corner=null"] if design.physical.corner else [])]
    return changes, str(Stage.ROUTE if design.to == Stage.GDS and not load_pdk(pdk).stream else design.to)

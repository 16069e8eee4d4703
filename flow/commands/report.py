"""`sc report`: make reports again from stored results."""

from pathlib import Path
from typing import Annotated

import typer

from flow.errors import ConfigError


def command(
    directories: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Output folders of `sc run`.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write one report, of all the runs, here alone.")
    ] = None,
    peers: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="A YAML file of more published decoders.")
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Scaling in Table I: anchored, dennard, dennard_area, nand2_fo4, stillmaker_hp or "
            "stillmaker_lp.",
        ),
    ] = None,
    node_nm: Annotated[float | None, typer.Option(help="Scale to this node; needs --supply-v.")] = None,
    supply_v: Annotated[float | None, typer.Option(help="Scale to this supply.")] = None,
    figures: Annotated[bool, typer.Option(help="Draw the figures, which take most of the time.")] = True,
) -> None:
    """Make tables, figures and the HTML page again from stored results.

    Each run's report goes to DIR/report. Several runs are also set side by side, in report/comparison
    of the first. A failing run is marked as such, and the exit status is still 0.
    """
    if node_nm is not None and supply_v is None:
        raise ConfigError("--node-nm needs --supply-v, as energy depends on both")
    for option, value, low, high in (("--node-nm", node_nm, 1, 1000), ("--supply-v", supply_v, 0.1, 10)):
        if value is not None and not low <= value <= high:
            raise ConfigError(f"{option} must be from {low} to {high}, got {value:g}")

    from rich.console import Console

    from reports import ScaleTarget, read_metrics, terminal_summary, write_report
    from reports.runs import run_folder

    target = None
    if supply_v is not None:
        stored = read_metrics(directories[0]).scaling.target
        # The stored yardsticks describe a library at the stored node only.
        base = stored if node_nm in (None, stored.node_nm) else ScaleTarget(node_nm=node_nm or stored.node_nm)
        target = base.model_copy(update={"supply_v": supply_v})

    own = [([directory], run_folder(directory) / "report") for directory in directories]
    if out:
        jobs = [(directories, out)]
    else:
        jobs = own if len(own) == 1 else [(directories, own[0][1] / "comparison"), *own]
    # The first job reads every run, so bad input is refused before anything is written.
    reports = [
        write_report(runs, folder, peers=peers or (), method=method, target=target, figures=figures)
        for runs, folder in jobs
    ]
    console = Console(highlight=False)
    console.print(terminal_summary(reports[0]))
    console.print(f"Report: {jobs[0][1] / 'index.html'}", markup=False, emoji=False, soft_wrap=True)

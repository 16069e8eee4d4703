"""`python -m verification`: replay a mismatch, or check a folder of RTL by itself."""

from pathlib import Path
from typing import Annotated

import typer

from polarflow_io.errors import PolarflowError
from verification import check_rtl, lint

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


@app.command("replay")
def replay_command(
    saved: Annotated[Path, typer.Argument(help="The mismatch.json that a failed check saved.")],
    rtl: Annotated[Path | None, typer.Option(help="Another folder of the same decoder's RTL.")] = None,
    waves: Annotated[bool, typer.Option("--waves", help="Write the waveforms as VCD.")] = False,
) -> None:
    """Simulate a saved mismatch again. Exits 1 while the fault is there."""
    from verification.replay import replay

    if not replay(saved, typer.echo, rtl, waves):
        raise typer.Exit(1)


@app.command("rtl")
def rtl_command(
    rtl_dir: Annotated[Path, typer.Argument(help="The folder that holds decoder.json.")],
    frames: Annotated[int, typer.Option(min=1)] = 100,
    ebn0_db: float = 4.0,
    seed: Annotated[int, typer.Option(min=0)] = 1,
    jobs: Annotated[int, typer.Option(min=1, help="Simulators to run at once.")] = 1,
) -> None:
    """Check RTL against the model, and lint it. Working files go to `verify`, beside RTL_DIR."""
    result = check_rtl(rtl_dir, rtl_dir.resolve().parent / "verify", frames, ebn0_db, seed, jobs=jobs)
    typer.echo(f"The RTL equals the model on {result.frames} frames ({result.cycles} cycles).")
    lint(rtl_dir)
    typer.echo("Lint is clean.")


if __name__ == "__main__":
    try:
        app()
    except (PolarflowError, OSError) as error:
        typer.echo(str(error), err=True)
        raise SystemExit(1) from None

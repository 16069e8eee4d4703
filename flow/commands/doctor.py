"""`sc doctor`: what is installed, and the command that mends what is not."""

from pathlib import Path
from typing import Annotated

import typer

from flow.errors import EXIT_FAILED


def command(
    pdk: Annotated[
        list[Path] | None,
        typer.Option("--pdk", metavar="FILE", help="Also check this PDK description. Repeatable."),
    ] = None,
    fetch: Annotated[
        bool, typer.Option("--fetch", help="Download OpenROAD and the built-in PDKs now, not on first use.")
    ] = False,
) -> None:
    """Show each tool and PDK with its version and origin, and how to mend what is missing.

    It changes nothing without --fetch. Exit status 1 means that something needs mending by hand.
    """
    from rich.console import Console
    from rich.text import Text

    from flow.tools.doctor import State, examine

    colours = {State.OK: "green", State.MISSING: "red"}
    console = Console(soft_wrap=True, highlight=False)
    healthy = True
    for finding in examine(pdk or (), fetch=fetch):
        state = (f"{finding.state:8}", colours.get(finding.state, "yellow"))
        console.print(Text.assemble(state, f"{finding.name:16}{finding.version:12} {finding.detail}"))
        if finding.remedy:
            console.print(Text(f"{'':8}To mend: {finding.remedy}"))
        healthy &= finding.state != State.MISSING
    if not healthy:
        raise typer.Exit(EXIT_FAILED)

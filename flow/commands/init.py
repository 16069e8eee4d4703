"""`sc init`: starter files for a new project."""

import json
import shlex
from pathlib import Path
from typing import Annotated

import typer

from flow.errors import ConfigError


def command(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
) -> None:
    """Write a commented design, sweep and suite, with JSON Schemas for editors.

    A file that is already there is kept as it is.
    """
    from importlib.resources import files

    from flow.config.schema import MODELS, json_schema
    from polarflow_io.files import write_atomically

    starters = files("flow.config") / "starters"
    contents = {f"{kind}.yaml": (starters / f"{kind}.yaml").read_text(encoding="utf-8") for kind in MODELS}
    for kind, model in MODELS.items():
        contents[f"schemas/{kind}.schema.json"] = json.dumps(json_schema(model), indent=2) + "\n"
    try:
        (directory / "schemas").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ConfigError(f"{error.filename} cannot be made a folder: {error.strerror}") from None
    for name, content in contents.items():
        path = directory / name
        if path.exists() or path.is_symlink():
            print(f"kept  {path} (already there)")
        else:
            write_atomically(path, content)
            print(f"wrote {path}")
    print(f"Next: sc run {shlex.quote(str(directory / 'design.yaml'))}")

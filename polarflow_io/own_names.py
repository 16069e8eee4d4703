"""Our packages have common names, so a user's own file can be imported in the place of one."""

import sys
from importlib.util import find_spec
from pathlib import Path

from polarflow_io.errors import PolarflowError

PACKAGES = ("flow", "pdk_configs", "polar", "polarflow_io", "reports", "rtl_gen", "verification")


class HiddenPackage(PolarflowError, ImportError):
    """The message names the file that Python finds first."""


def require_own(*packages: str) -> None:
    """Call this before importing the packages. Name only those in use: the other names are the user's."""
    root = Path(__file__).resolve().parents[1]
    for name in packages:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            origin = spec.origin if (spec := find_spec(name)) else None
        if origin and (file := Path(origin)).resolve().parent != root / name:
            culprit = file.parent if file.stem == "__init__" else file
            raise HiddenPackage(
                f"{culprit} hides Polarflow's package `{name}`, as Python finds it first. Rename or move it. "
                f"Polarflow's packages are {', '.join(PACKAGES)}.",
                name=name,
                path=origin,
            )

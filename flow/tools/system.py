"""The systems that the flow runs on. It imports nothing that only some of them have."""

import platform

from polarflow_io.programs import ToolError, version_numbers

OLDEST_GLIBC = "2.35"
"""What the OpenROAD wheel needs, once `glibc.rebind` has edited it."""


def require_linux() -> None:
    """Runs follow their tools through Linux's own process interfaces."""
    if platform.system() != "Linux":
        raise ToolError(
            f"The flow runs on Linux only, and this is {platform.system()}. "
            "Use a Debian 12 or Ubuntu 22.04 container or virtual machine, or on Windows WSL 2."
        )


def wheel_misfit() -> str:
    """Why the OpenROAD wheel cannot run here, or nothing."""
    library, version = platform.libc_ver()
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        here = f"this is {platform.system()} on {platform.machine()}"
    elif library != "glibc":
        here = "this system has no glibc"
    elif version_numbers(version) < version_numbers(OLDEST_GLIBC):
        here = f"this system has glibc {version}"
    else:
        return ""
    return (
        f"The OpenROAD wheel needs x86-64 Linux with glibc {OLDEST_GLIBC} or newer, "
        f"such as Debian 12 or Ubuntu 22.04, and {here}"
    )

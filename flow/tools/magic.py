"""Looks for Magic, which only the foundry's DRC needs."""

import re
import shutil
import subprocess

from flow.tools.tool import Tool

INSTALL_MAGIC = "sudo apt-get install magic"


def find_magic() -> Tool | None:
    """The `magic` on PATH. No wheel can stand in for it, so POLARFLOW_NATIVE_TOOLS does not hide it."""
    if (path := shutil.which("magic")) is None:
        return None
    try:
        answer = subprocess.run(
            [path, "--version"], capture_output=True, stdin=subprocess.DEVNULL, timeout=20, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return None
    # Other programs go by this name, and answer with more than a bare version.
    found = re.fullmatch(r"\s*(\d+\.\d+\.\d+)\s*", answer.stdout.decode(errors="replace"))
    return Tool("magic", found[1], f"native, {path}", (path,)) if found else None

"""Looks for Magic, which only the foundry's DRC needs."""

from polarflow_io.programs import Tool, on_path

INSTALL_MAGIC = "sudo apt-get install magic"


def find_magic() -> Tool | None:
    """The `magic` on PATH. No wheel can stand in for it, so POLARFLOW_NATIVE_TOOLS does not hide it."""
    # Other programs go by this name, and answer with more than a bare version.
    return on_path("magic", "--version", r"\A\s*(\d+\.\d+\.\d+)\s*\Z")

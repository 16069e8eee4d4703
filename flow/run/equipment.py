"""The PDK data and tools that a design needs, found and checked before any step starts."""

import sys
from dataclasses import dataclass
from functools import cache
from importlib import metadata

import verification
from flow.config import Design, Stage
from flow.tools.magic import find_magic
from flow.tools.openroad import find_openroad
from flow.tools.system import require_linux
from flow.tools.yosys import find_yosys
from pdk_configs import PdkData, locate
from polarflow_io import digest

FLOW_REVISION = 3
"""Raise this with a change to the flow that moves area or energy, and store new anchors for scaling."""


@dataclass(frozen=True)
class Equipment:
    """`data` is None before `synth`. `versions` and `origins` go by the tool's name."""

    data: PdkData | None
    versions: dict[str, str]
    origins: dict[str, str]

    def pdk_hash(self) -> str | None:
        """Covers the description and every data file, wherever they lie."""
        if (data := self.data) is None:
            return None
        files = digest.of_sources(data.files())
        return digest.of_value([data.pdk.model_dump(mode="json", exclude={"root"}), files])

    def basis_hash(self) -> str | None:
        """Covers what any design's figures at `route` depend on: cells, wires, tools and the flow itself."""
        if self.data is None:
            return None
        pdk = self.data.pdk
        parts = {"site", "margin_um", "cells", "routing", "power_grid"}
        description = pdk.model_dump(mode="json", include=parts, exclude_defaults=True)
        files = digest.of_sources(self.data.files())
        tools = [self.versions[tool] for tool in ("yosys", "openroad")]
        return digest.of_value([description, files, tools, FLOW_REVISION])


def equip(design: Design) -> Equipment:
    """Raise `ConfigError` for a bad peer table or missing PDK data, and `ToolError` for a missing tool."""
    design.peers()
    require_linux()
    versions, origins = _tools(design.to)  # First, as they may rule this system out.
    data = locate(design.kit()) if design.to.includes(Stage.SYNTH) else None
    return Equipment(data, dict(versions), dict(origins))


@cache
def _tools(stage: Stage) -> tuple[dict[str, str], dict[str, str]]:
    packages = ["polarflow", "siliconcompiler", "numpy", *(["klayout"] if stage == Stage.GDS else [])]
    versions, origins = {name: metadata.version(name) for name in packages}, {}
    if stage.includes(Stage.VERIFY):
        versions |= verification.tool_versions()
    if stage.includes(Stage.SYNTH):
        for tool in filter(
            None, (find_yosys(), find_openroad(), find_magic() if stage == Stage.GDS else None)
        ):
            versions[tool.name], origins[tool.name] = tool.version, tool.origin
            if tool.passed_over:
                print(f"warning: {tool.passed_over}, so the {tool.origin} is used.", file=sys.stderr)
    return versions, origins

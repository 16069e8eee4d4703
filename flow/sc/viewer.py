"""The tasks behind `show()`. They need KLayout's Python package alone."""

import shutil
import subprocess
import webbrowser
from pathlib import Path

from siliconcompiler import ScreenshotTask, ShowTask

TOOL = "polarflow"
TYPES = ("gds", "def", "odb")


class ShowLayoutTask(ShowTask):  # type: ignore[misc]
    """Opens the layout in a native KLayout, or else its picture in the browser."""

    def tool(self) -> str:
        return TOOL

    def get_supported_task_extentions(self) -> list[str]:
        return list(TYPES)

    def setup(self) -> None:
        super().setup()
        self.add_output_file(ext="png")

    def run(self) -> int:
        from flow.physical.picture import as_gds, draw

        owners = ((self.project.get_library(self.project.get("asic", key))) for key in ("pdk", "mainlib"))
        lef = [
            file
            for owner in owners
            for name in owner.getkeys("fileset")
            for file in owner.get_file(name, "lef")
        ]
        gds = as_gds(Path(self.get_show_filepath()), list(map(Path, dict.fromkeys(lef))), Path.cwd())
        draw(gds, picture := Path("outputs", f"{self.design_topmodule}.png").absolute())
        if not self.get("var", "showexit"):
            if klayout := shutil.which("klayout"):
                return subprocess.call([klayout, gds])
            webbrowser.open(picture.as_uri())
        return 0


class ScreenshotLayoutTask(ShowLayoutTask, ScreenshotTask):  # type: ignore[misc]
    pass


ShowTask.register_task(ShowLayoutTask)
ScreenshotTask.register_task(ScreenshotLayoutTask)

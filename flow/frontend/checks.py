"""The steps that lint the RTL, and compare it and the last netlist with the model."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import verification
from flow.tools.diagnosis import StepFailed
from flow.tools.step import Step
from polarflow_io.files import link
from polarflow_io.programs import Tool
from verification import verilator
from verification.simulators import find_verilator


class LintStep(Step):
    tool = "verilator"
    uses = ("verilator",)

    def program(self) -> Tool:
        return find_verilator()

    def arguments(self, threads: int) -> list[str]:
        return [*verilator.OPTIONS, self.top, "-F", f"inputs/rtl/{self.top}.f"]

    @property
    def outputs(self) -> tuple[str, ...]:
        return ()  # Its verdict is its exit status.

    def metrics(self, folder: Path) -> dict[str, Any]:
        return {}


class _Comparison(Step):
    @contextmanager
    def _comparing(self, folder: Path) -> Iterator[dict[str, Any]]:
        """Yield the arguments that every comparison takes, and keep the counts of one that fails."""
        try:
            yield {name: value for name, value in self.settings.items() if name != "top"} | {
                "rtl_dir": folder / "inputs" / "rtl",
                "work_dir": folder / "simulation",
                "progress": lambda done, total: print(f"frame {done} of {total}", flush=True),
            }
        except verification.Mismatch as error:
            figures = {"frames": error.frames, "frames_checked": error.frames, "mismatches": error.mismatches}
            raise StepFailed(self.name, str(error), self.log(folder), figures) from None


class CocotbStep(_Comparison):
    uses = ("iverilog", "cocotb", "numpy")  # NumPy draws the frames.

    def execute(self, folder: Path, threads: int) -> None:
        with self._comparing(folder) as arguments:
            self.write_metrics(folder, verification.check_rtl(**arguments, jobs=threads).to_dict())


class _NetlistComparison(_Comparison):
    uses = ("numpy",)

    def _on_netlist(self, folder: Path, arguments: dict[str, Any]) -> dict[str, Any]:
        inputs, period_ns, io_delay_ns = folder / "inputs", *map(arguments.pop, ("period_ns", "io_delay_ns"))
        export = json.loads((inputs / "export.json").read_bytes())
        return arguments | {
            "netlist": inputs / f"{self.top}.vg",
            "liberty_files": list(self.pdk_files.values()),
            "sdf": inputs / f"{self.top}.sdf" if f"{self.top}.sdf" in self.inputs else None,
            **surroundings(period_ns, io_delay_ns, export),
        }


def surroundings(period_ns: float, io_delay_ns: float, export: dict[str, float]) -> dict[str, Any]:
    """When the decoder's inputs change and its outputs are sampled, by its constraints and its clock tree."""
    return {
        "clock_period_ns": period_ns,
        "clock_latency_ns": export["clock_latency_ns"],
        "input_delay_ns": io_delay_ns,
        "output_delay_ns": io_delay_ns,
        # A netlist that misses timing fails its run anyway, but its power is still worth having.
        "tolerate_mismatches": min(export["setup_slack_ns"], export["hold_slack_ns"]) < 0,
    }


class SimulationStep(_NetlistComparison):
    """At full rate. It counts the toggles that power comes from."""

    def execute(self, folder: Path, threads: int) -> None:
        with self._comparing(folder) as arguments:
            result = verification.simulate_netlist(**self._on_netlist(folder, arguments))
        link(result.saif, folder / "outputs" / f"{self.top}.saif")
        link(result.zero_delay_saif, folder / "outputs" / f"{self.top}.zero_delay.saif")
        self.write_metrics(
            folder, {key: value for key, value in result.to_dict().items() if "saif" not in key}
        )


class StressStep(_NetlistComparison):
    """With gaps between frames and a reset in mid-stream."""

    def execute(self, folder: Path, threads: int) -> None:
        with self._comparing(folder) as arguments:
            result = verification.stress_netlist(**self._on_netlist(folder, arguments))
        self.write_metrics(folder, result.to_dict())

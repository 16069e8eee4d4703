"""What a design asks of its layout, and the kit's files under the plain names that steps give them."""

from dataclasses import dataclass
from pathlib import Path

from pdk_configs import PdkData

IO_SHARE = 0.1  # of the clock period, spent outside the decoder at each input and each output


def clock_settings(clock_mhz: float) -> dict[str, float]:
    return {"period_ns": 1000 / clock_mhz, "io_delay_ns": IO_SHARE * (1000 / clock_mhz)}


@dataclass(frozen=True)
class Target:
    """A design's physical settings. `utilization` and `corner` default to the PDK's."""

    data: PdkData
    top: str
    clock_mhz: float
    clock_gating: bool = True
    utilization: float | None = None
    corner: str | None = None
    route_window_um: float | None = None
    latches: bool = False
    """Whether the RTL has them."""

    @property
    def sign_off(self) -> str:
        return self.data.pdk.corner_name(self.corner)

    @property
    def gated(self) -> bool:
        """False also where the PDK has no clock gate."""
        return self.clock_gating and bool(self.data.pdk.cells.clock_gates)

    @property
    def period_ns(self) -> float:
        return 1000 / self.clock_mhz

    @property
    def clock(self) -> dict[str, float]:
        return clock_settings(self.clock_mhz)

    def file(self, extension: str) -> str:
        """The name that SiliconCompiler expects of the design's file of a type."""
        return f"{self.top}.{extension}"

    def liberty(self, corner: str) -> dict[str, Path]:
        return {f"cells{index}.lib": file for index, file in enumerate(self.data.liberty_files(corner))}

    def lef(self) -> dict[str, Path]:
        return {f"cells{index}.lef": self.data.root / name for index, name in enumerate(self.data.pdk.lef)}

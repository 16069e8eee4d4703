"""The parts of a PDK description that LVS and the foundry's DRC read."""

from typing import Self

from pydantic import Field, PositiveFloat, model_validator

from pdk_configs.names import GdsLayer, Glob, Name
from polarflow_io.documents import Invalid, Section


class Metal(Section):
    """`cut` joins it to the metal below, or the lowest metal to diffusion and poly."""

    drawn: GdsLayer
    label: GdsLayer
    pin: GdsLayer | None = None
    cut: GdsLayer | None = None


class Area(Section):
    """Where all layers of `inside` are drawn, and none of `outside`."""

    inside: tuple[GdsLayer, ...] = ()
    outside: tuple[GdsLayer, ...] = ()


class Transistors(Section):
    """A gate is `poly` over `active`, and the area in which it lies decides its model."""

    cdl: tuple[str, ...] = Field(min_length=1)
    cdl_unit_um: PositiveFloat = 1e6
    active: tuple[GdsLayer, ...] = Field(min_length=1)
    poly: GdsLayer
    poly_resistor: GdsLayer | None = None
    models: dict[Name, Area] = Field(min_length=1)
    n_well: GdsLayer
    well_tap: Area
    substrate_tap: Area
    black_boxes: tuple[Glob, ...] = ()


class Lvs(Section):
    """`metals` go from the bottom up. Without `transistors`, every cell is a black box."""

    metals: dict[Name, Metal] = Field(min_length=1)
    transistors: Transistors | None = None

    @model_validator(mode="after")
    def _metals_are_joined(self) -> Self:
        for name in list(self.metals)[0 if self.transistors else 1 :]:
            if not self.metals[name].cut:
                raise Invalid("metals", f"must give {name} the cut that joins it to the layer below")
        return self


class Drc(Section):
    """`defines` settle the deck's #ifdef lines, and `replacements` fill in its placeholder words."""

    magic_technology: str
    style: str = Field(default="drc(full)", min_length=1)
    defines: tuple[Name, ...] = ()
    replacements: dict[Name, str] = Field(default_factory=dict)

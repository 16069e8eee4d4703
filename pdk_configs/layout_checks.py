"""The parts of a PDK description that LVS and the foundry's DRC read."""

from typing import Self

from pydantic import Field, PositiveFloat, model_validator

from pdk_configs.names import GdsLayer, Glob, Name
from polarflow_io.documents import Invalid, Section


class Metal(Section):
    drawn: GdsLayer = Field(description="The metal itself.")
    label: GdsLayer = Field(description="The texts that name pins and ports on it.")
    pin: GdsLayer | None = Field(default=None, description="Its pin markers.")
    cut: GdsLayer | None = Field(
        default=None,
        description="The via from the metal below. On the lowest metal it is the contact to diffusion and "
        "poly, which only `transistors` needs.",
    )


class Area(Section):
    inside: tuple[GdsLayer, ...] = Field(default=(), description="Layers that are all drawn in the area.")
    outside: tuple[GdsLayer, ...] = Field(default=(), description="Layers of which none is drawn in it.")


class Transistors(Section):
    """A gate is `poly` over `active`, and the area in which it lies decides its model."""

    cdl: tuple[str, ...] = Field(min_length=1, description="The cells' flat schematics, in CDL or SPICE.")
    cdl_unit_um: PositiveFloat = Field(
        default=1e6, description="What `w=1` means in them. The default is a metre."
    )
    active: tuple[GdsLayer, ...] = Field(min_length=1, description="The layers of diffusion and taps.")
    poly: GdsLayer = Field(description="The layer of gates.")
    poly_resistor: GdsLayer | None = Field(default=None, description="The marker that makes poly a resistor.")
    models: dict[Name, Area] = Field(
        min_length=1, description="For each model in the schematics, the area in which gates are of it."
    )
    n_well: GdsLayer = Field(description="The layer of the well.")
    well_tap: Area = Field(description="The area in which diffusion is a tap of the well.")
    substrate_tap: Area = Field(description="The area in which diffusion is a tap of the substrate.")
    black_boxes: tuple[Glob, ...] = Field(
        default=(),
        description="Cells whose transistors are not compared, with `*` and `?` as wildcards. Any other cell "
        "without a schematic fails.",
    )


class Lvs(Section):
    metals: dict[Name, Metal] = Field(
        min_length=1,
        description="The metals from the bottom up, with those that only the cells or the power grid use.",
    )
    transistors: Transistors | None = Field(
        default=None, description="How to find the transistors. Without it, every cell is a black box."
    )

    @model_validator(mode="after")
    def _metals_are_joined(self) -> Self:
        for name in list(self.metals)[0 if self.transistors else 1 :]:
            if not self.metals[name].cut:
                raise Invalid("metals", f"must give {name} the cut that joins it to the layer below")
        return self


class Drc(Section):
    magic_technology: str = Field(
        description="Magic's technology file. The GDS is read in its first input style."
    )
    style: str = Field(default="drc(full)", min_length=1, description="Its DRC style.")
    defines: tuple[Name, ...] = Field(
        default=(), description="The names that hold in its `#ifdef` and `#ifndef` lines."
    )
    replacements: dict[Name, str] = Field(
        default_factory=dict, description="Whole words to replace in it, such as open_pdks' `TECHNAME`."
    )

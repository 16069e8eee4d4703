"""The model of a PDK description: one YAML file that names a kit's files, cells and layers."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from pdk_configs.layout_checks import Drc, Lvs
from pdk_configs.names import GdsLayer, Glob, Label, Name
from polarflow_io.documents import Invalid, Section, read_model
from polarflow_io.errors import InputError

BUILT_IN_FOLDER = Path(__file__).with_name("built_in")
BUILT_IN = tuple(sorted(path.stem for path in BUILT_IN_FOLDER.glob("*.yaml")))


class PdkError(InputError):
    """A PDK's description and its data do not fit, or the data cannot be had."""


class PdkUnavailable(PdkError):
    """The description is sound, but its data is not on this machine and could not be fetched."""


class FallbackExtraction(Section):
    rules: str = Field(description="Another file of OpenRCX rules.")
    capacitance_factor: PositiveFloat = Field(default=1, description="Multiplies their capacitance.")


class Corner(Section):
    liberty: tuple[str, ...] = Field(
        min_length=1,
        description="Liberty files with table-lookup delays and power, in any units, plain or `.gz`.",
    )
    supply_v: PositiveFloat = Field(description="The supply voltage, which energy is scaled by.")
    fo4_ps: PositiveFloat | None = Field(
        default=None,
        description="The FO4 delay, in place of the library's. With it, `compact` can be generated without "
        "the kit's data.",
    )
    extraction_rules: str | None = Field(
        default=None, description="OpenRCX rules. Stage `gds` needs them for every corner."
    )
    fallback_extraction: FallbackExtraction | None = Field(
        default=None,
        description="Used if the file of `extraction_rules` is absent. The run then calls its figures "
        "estimates.",
    )


class Tie(Section):
    cell: Name = Field(description="The cell. If it has inputs, they all get the same signal.")
    pin: Name = Field(description="Its constant output.")


class Tap(Section):
    cell: Name = Field(description="The tap cell.")
    distance_um: PositiveFloat = Field(description="The `-distance` of OpenROAD's `tapcell`.")
    end_cap: Name | None = Field(default=None, description="The cell at both ends of each row.")


class Cells(Section):
    buffer: Name = Field(description="Drives each input in timing analysis, and large nets at stage `synth`.")
    tie_high: Tie = Field(description="Gives a constant 1. If the kit has no tie cell, name an XNOR.")
    tie_low: Tie = Field(description="Gives a constant 0. If the kit has no tie cell, name an XOR.")
    clock_buffers: dict[Name, PositiveFloat] = Field(
        min_length=1, description="Each clock buffer, with the load in fF that it may drive."
    )
    leaf_clock_buffer: Name = Field(description="The clock buffer whose load limits a group of registers.")
    clock_gates: dict[Name, PositiveFloat] = Field(
        default_factory=dict,
        description="Each integrated clock gate for rising-edge registers, with the load in fF that it may "
        "drive. A gate is recognised by its behaviour.",
    )
    latch: Name | None = Field(
        default=None,
        description="A Liberty `latch` whose output follows its input while its gate is high, for "
        "`decoder.latches`.",
    )
    tap: Tap | None = Field(default=None, description="Well taps, if the cells have none of their own.")
    fill: tuple[Name, ...] = Field(default=(), description="Cells that fill the rows' gaps at stage `gds`.")
    antenna_diode: Name | None = Field(default=None, description="Repairs antennas at stage `gds`.")
    dont_use: tuple[Glob, ...] = Field(
        default=(), description="Cells that synthesis and repair leave alone. `*` and `?` are wildcards."
    )

    @model_validator(mode="after")
    def _leaf_has_a_load(self) -> Self:
        if self.leaf_clock_buffer not in self.clock_buffers:
            raise Invalid("leaf_clock_buffer", "must be one of clock_buffers")
        return self


class Tracks(Section):
    pitch_um: PositiveFloat = Field(description="The distance between the tracks of one set.")
    offsets_um: tuple[NonNegativeFloat, ...] = Field(
        min_length=1, description="Each offset starts one set of tracks, in both directions."
    )


class Layer(Section):
    resistance_ohm_per_um: PositiveFloat = Field(description="A wire's resistance, before extraction.")
    capacitance_ff_per_um: PositiveFloat = Field(
        description="A wire's capacitance with its coupling, before extraction."
    )
    reserved: float = Field(
        default=0.3, ge=0, le=1, description="The share of tracks that global routing leaves free everywhere."
    )
    tracks_per_pin: float = Field(
        default=0,
        ge=0,
        le=10,
        description="Further tracks that it leaves free across a tile, for each pin in that tile. The two "
        "lowest layers need most. Use it with a lower `reserved`.",
    )
    tracks: Tracks | None = Field(default=None, description="The tracks, in place of the LEF's.")


class Routing(Section):
    layers: dict[Name, Layer] = Field(
        min_length=2, description="The layers, from the bottom of the LEF up to the highest for signals."
    )
    lowest_layer: Name = Field(description="Signals use this layer and all above it.")
    signal_layer: Name = Field(description="Stands for signal wires that are not yet routed.")
    signal_capacitance_ff_per_um: PositiveFloat | None = Field(
        default=None,
        description="The capacitance of those wires, in place of `signal_layer`'s, as they end up on several "
        "layers.",
    )
    clock_layer: Name = Field(
        description="Stands for clock wires that are not yet routed. The trunk uses it and those above."
    )
    horizontal_pins: Name = Field(description="The layer of the ports that horizontal wires reach.")
    vertical_pins: Name = Field(description="The layer of the ports that vertical wires reach.")
    via_resistance_ohm: dict[Name, PositiveFloat] = Field(
        default_factory=dict, description="By cut layer, in place of the LEF's."
    )

    @model_validator(mode="after")
    def _layers_are_listed(self) -> Self:
        for key in ("lowest_layer", "signal_layer", "clock_layer", "horizontal_pins", "vertical_pins"):
            if getattr(self, key) not in self.layers:
                raise Invalid(key, f"must be one of layers ({', '.join(self.layers)})")
        return self


class Rail(Section):
    layer: Name = Field(description="The wire's layer.")
    width_um: PositiveFloat = Field(description="The wire's width.")


class Strap(Rail):
    pitch_um: PositiveFloat = Field(description="The distance from one power strap to the next.")
    spacing_um: PositiveFloat | None = Field(
        default=None, description="The gap between a power strap and its ground strap."
    )


class PowerGrid(Section):
    power_pins: tuple[Name, ...] = Field(min_length=1, description="The cells' power pins.")
    ground_pins: tuple[Name, ...] = Field(min_length=1, description="The cells' ground pins.")
    rails: tuple[Rail, ...] = Field(min_length=1, description="The wires along the rows.")
    straps: tuple[Strap, ...] = Field(
        min_length=1, description="The wires above the rails. Each rail or strap connects to the next listed."
    )


class Stream(Section):
    gds: tuple[str, ...] = Field(min_length=1, description="The files with the cells' layouts.")
    klayout_technology: str = Field(description="KLayout's `.lyt` file, which maps LEF layers to GDS layers.")
    layer_map: str | None = Field(default=None, description="A file with that map, in place of the `.lyt`'s.")
    boundary: GdsLayer | None = Field(
        default=None, description="The GDS layer of the die's outline, if the map has none."
    )


class Pdk(Section):
    """File names are relative to the data root, which `source` and `root` choose."""

    schema_version: Literal[1] = Field(default=1, alias="schema", description="Version of this format.")
    name: Label = Field(description="The kit's name in reports.")
    node_nm: PositiveFloat = Field(description="The node that scaling starts from.")
    source: Literal["files", "lambdapdk", "orfs", "osu018"] = Field(
        default="files", description="Any but `files` takes the data from where the built-in kits do."
    )
    root: Path | None = Field(
        default=None, description="Where file names start, with `source: files`. By default, at this file."
    )
    corners: dict[Label, Corner] = Field(min_length=1, description="The corners, by name.")
    default_corner: Label = Field(description="The sign-off corner, unless the design picks another.")
    lef: tuple[str, ...] = Field(min_length=1, description="The technology's LEF file, and then the cells'.")
    site: Name = Field(description="The site of the rows.")
    utilization: float = Field(
        default=0.5,
        ge=0.01,
        le=1,
        description="Cell area after synthesis over core area, unless the design sets it.",
    )
    sites_per_pin: float = Field(
        default=1.5,
        ge=0,
        le=10,
        description="The least width, in sites, that placement gives a cell for each of its signal pins.",
    )
    margin_um: PositiveFloat = Field(description="The space between the core and the die's edge.")
    logic_delay_factor: PositiveFloat = Field(
        default=1,
        description="How many FO4 delays logic takes here for each on sky130hd. To find it, divide the "
        "longest path at stage `synth`, in FO4, by `estimated_path_fo4` in `decoder.json`.",
    )
    cells: Cells = Field(description="The cells that have a special job.")
    routing: Routing = Field(description="The layers and their use.")
    power_grid: PowerGrid = Field(description="The supply wires.")
    stream: Stream | None = Field(default=None, description="What stage `gds` needs to write the GDS.")
    lvs: Lvs | None = Field(default=None, description="The layers and schematics for LVS.")
    drc: Drc | None = Field(default=None, description="The foundry's design rules.")
    notes: tuple[str, ...] = Field(
        default=(), description="Caveats that the report of every layout on this kit repeats."
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.default_corner.casefold() not in map(str.casefold, self.corners):
            raise Invalid("default_corner", f"must be one of corners ({', '.join(self.corners)})")
        if self.root and self.source != "files":
            raise Invalid("root", f"must be left out when source is {self.source}")
        return self

    def required_files(self) -> dict[str, str]:
        """The names of the files that must be there, by their keys in the description."""
        names = {f"lef[{index}]": name for index, name in enumerate(self.lef)}
        for key, corner in self.corners.items():
            names |= {f"corners.{key}.liberty[{index}]": name for index, name in enumerate(corner.liberty)}
            if corner.fallback_extraction:
                names[f"corners.{key}.fallback_extraction.rules"] = corner.fallback_extraction.rules
            elif corner.extraction_rules:
                names[f"corners.{key}.extraction_rules"] = corner.extraction_rules
        if stream := self.stream:
            names |= {f"stream.gds[{index}]": name for index, name in enumerate(stream.gds)}
            names["stream.klayout_technology"] = stream.klayout_technology
            if stream.layer_map:
                names["stream.layer_map"] = stream.layer_map
        return names

    def optional_files(self) -> dict[str, str]:
        """Likewise for those that a run can do without. It then says what that does to its figures."""
        names = {
            f"corners.{key}.extraction_rules": corner.extraction_rules
            for key, corner in self.corners.items()
            if corner.extraction_rules and corner.fallback_extraction
        }
        if self.lvs and (transistors := self.lvs.transistors):
            names |= {f"lvs.transistors.cdl[{index}]": name for index, name in enumerate(transistors.cdl)}
        if self.drc:
            names["drc.magic_technology"] = self.drc.magic_technology
        return names

    def top_layers(self) -> list[str]:
        """Those that a layout can end at: it needs its pins, its clock and one layer of straps."""
        routing, straps = self.routing, [strap.layer for strap in self.power_grid.straps]
        stack = list(dict.fromkeys([*routing.layers, *straps]))
        needed = (routing.clock_layer, routing.signal_layer, routing.horizontal_pins, routing.vertical_pins)
        return stack[max(map(stack.index, (*needed, straps[0]))) :]

    def up_to(self, top_layer: str | None) -> Self:
        """The kit less its layers above one of `top_layers`."""
        if top_layer is None:
            return self
        above = self.top_layers()[self.top_layers().index(top_layer) + 1 :]
        layers = {name: layer for name, layer in self.routing.layers.items() if name not in above}
        straps = tuple(strap for strap in self.power_grid.straps if strap.layer not in above)
        routing = self.routing.model_copy(update={"layers": layers})
        grid = self.power_grid.model_copy(update={"straps": straps})
        return self.model_copy(update={"routing": routing, "power_grid": grid})

    def corner_name(self, wanted: str | None) -> str:
        """The corner that a design asks for in any letter case, or the default one."""
        wanted = self.default_corner if wanted is None else wanted
        for name in sorted(self.corners, key=lambda name: name != wanted):
            if name.casefold() == wanted.casefold():
                return name
        raise PdkError(
            f"physical.corner must be a corner of {self.name} ({', '.join(self.corners)}), got {wanted!r}"
        )


def load_pdk(name_or_path: str | Path) -> Pdk:
    """Read a built-in description or a user's file. It touches no PDK data."""
    name = str(name_or_path).casefold()
    path = BUILT_IN_FOLDER / f"{name}.yaml" if name in BUILT_IN else Path(name_or_path)
    if not path.suffix and not path.exists():
        raise PdkError(f"physical.pdk must be {', '.join(BUILT_IN)} or a YAML file, got {str(path)!r}")
    pdk = read_model(path, Pdk)
    if pdk.source == "files" and pdk.root is None:
        return pdk.model_copy(update={"root": path.absolute().parent})
    return pdk

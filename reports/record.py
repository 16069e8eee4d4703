"""The model of `metrics.json`, the one record that every report is made from.

What a run did not measure is None. Everything that differs between two runs of one configuration (times,
memory, dates) lives under `provenance`. A record holds no absolute path.
"""

from pathlib import Path
from typing import Any, Literal, Self, get_args

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from polarflow_io.errors import InputError
from polarflow_io.files import write_atomically
from polarflow_io.records import Record, read_record
from reports.paths import without_folders

SCHEMA = 1
METRICS_FILE = "metrics.json"

Stage = Literal["rtl", "verify", "synth", "place", "route", "gds"]
STAGES: tuple[Stage, ...] = get_args(Stage)

NOT_PORTABLE: Any = {
    "scaled": True,
    "scaling": True,
    "provenance": {"command": True, "started": True, "machine": True, "steps": {"__all__": {"reused"}}},
}


class Lossy(Record):
    """The channel word of a decoder with lossy settings, and its loss if `sc tune` measured one.

    The loss and the ends of its 95% interval are each the largest over a range of Eb/N0.
    """

    llr_bits: PositiveInt
    llr_step: PositiveFloat
    loss_db: float | None = None
    loss_low_db: float | None = None
    loss_high_db: float | None = None
    loss_from_ebn0_db: float | None = None
    loss_to_ebn0_db: float | None = None
    loss_against: str | None = None


class Decoder(Record):
    n: PositiveInt
    k: PositiveInt
    list_size: PositiveInt
    initiation_interval: PositiveInt
    latency_cycles: NonNegativeInt | None = None
    architecture: str
    quantization: str | None = None
    crc_bits: NonNegativeInt | None = None
    register_bits: NonNegativeInt | None = None
    latches: bool = False
    lossy: Lossy | None = None
    transmitted: PositiveInt | None = None

    @property
    def coded_bits(self) -> int:
        """Of a frame on the channel: `n`, unless the code is rate-matched."""
        return self.transmitted or self.n


class Technology(Record):
    """The PDK's node, and two yardsticks from its own library at the corner of the run."""

    node_nm: PositiveFloat | None = None
    nand2_um2: PositiveFloat | None = None
    fo4_ps: PositiveFloat | None = None


class Verification(Record):
    """Frames compared with the model, in the RTL and in the last netlist.

    The netlist runs once at full rate, and once under stress: with gaps and a reset in mid-stream.
    """

    frames: NonNegativeInt | None = None
    mismatches: NonNegativeInt | None = None
    netlist_frames: NonNegativeInt | None = None
    netlist_mismatches: NonNegativeInt | None = None
    stress_frames: NonNegativeInt | None = None
    stress_mismatches: NonNegativeInt | None = None


class Area(Record):
    """`utilization` is a fraction. `by_kind_mm2` is cell area for each kind of block."""

    cells: NonNegativeInt | None = None
    registers: NonNegativeInt | None = None
    cell_mm2: PositiveFloat | None = None
    core_mm2: PositiveFloat | None = None
    utilization: NonNegativeFloat | None = None
    kge: NonNegativeFloat | None = None
    by_kind_mm2: dict[str, NonNegativeFloat] | None = None


class CornerTiming(Record):
    supply_v: PositiveFloat | None = None
    fmax_mhz: PositiveFloat | None = None
    setup_slack_ns: float | None = None
    hold_slack_ns: float | None = None


class Timing(Record):
    """The sign-off corner's figures, the least hold slack of any corner, and each corner's own."""

    clock_mhz: PositiveFloat | None = None
    fmax_mhz: PositiveFloat | None = None
    setup_slack_ns: float | None = None
    hold_slack_ns: float | None = None
    worst_hold_slack_ns: float | None = None
    clock_skew_ns: float | None = None
    corners: dict[str, CornerTiming] | None = None


class Routing(Record):
    wirelength_m: NonNegativeFloat | None = None
    overflow: NonNegativeInt | None = None
    drc_violations: NonNegativeInt | None = None
    antenna_violations: NonNegativeInt | None = None


class Signoff(Record):
    """A check that did not run is None, and the run's notes say why if its stage called for it."""

    equivalent: bool | None = None
    lvs_clean: bool | None = None
    foundry_drc_violations: NonNegativeInt | None = None
    window_drc_violations: NonNegativeInt | None = None


class Power(Record):
    """`glitch_fraction` is 1 - zero-delay power / timed power; `sampling_error` is relative, one sigma."""

    total_mw: NonNegativeFloat | None = None
    internal_mw: float | None = None
    switching_mw: NonNegativeFloat | None = None
    leakage_mw: NonNegativeFloat | None = None
    clock_mw: NonNegativeFloat | None = None
    frames: NonNegativeInt | None = None
    ebn0_db: float | None = None
    annotated_fraction: NonNegativeFloat | None = None
    delay_model: Literal["zero", "timed"] | None = None
    zero_delay_mw: NonNegativeFloat | None = None
    glitch_fraction: float | None = None
    timed_frames: NonNegativeInt | None = None
    sampling_error: NonNegativeFloat | None = None
    by_kind_mw: dict[str, float] | None = None


class Performance(Record):
    """At the clock of the run. Energy is per coded bit, and `gbps_per_mm2` is over the core area."""

    coded_gbps: PositiveFloat | None = None
    info_gbps: PositiveFloat | None = None
    latency_us: NonNegativeFloat | None = None
    gbps_per_mm2: PositiveFloat | None = None
    pj_per_bit: NonNegativeFloat | None = None
    gbps_per_cell_mm2: PositiveFloat | None = None


class ScaleTarget(Record):
    """The process to scale to. `nand2_um2` and `fo4_ps` describe its library, where the user has one."""

    node_nm: PositiveFloat = 28
    supply_v: PositiveFloat = 1.1
    nand2_um2: PositiveFloat | None = None
    fo4_ps: PositiveFloat | None = None


class Scaled(Record):
    """One method's estimate for the target process. None of it is measured."""

    core_mm2: PositiveFloat | None = None
    clock_mhz: PositiveFloat | None = None
    coded_gbps: PositiveFloat | None = None
    gbps_per_mm2: PositiveFloat | None = None
    pj_per_bit: NonNegativeFloat | None = None
    cell_mm2: PositiveFloat | None = None
    gbps_per_cell_mm2: PositiveFloat | None = None
    latency_us: NonNegativeFloat | None = None
    power_mw: NonNegativeFloat | None = None
    fmax_mhz: PositiveFloat | None = None


class Scaling(Record):
    """The target of `scaled`, why a method is missing from it, and what to know about one that is there."""

    target: ScaleTarget = ScaleTarget()
    refused: dict[str, str] = Field(default_factory=dict)
    caveats: dict[str, str] = Field(default_factory=dict)


class StepRecord(Record):
    """`key` hashes all that the step depends on. A reused step keeps the cost of the run that made it."""

    name: str
    key: str | None = None
    reused: bool = False
    seconds: NonNegativeFloat | None = None
    cpu_seconds: NonNegativeFloat | None = None
    peak_memory_mb: NonNegativeFloat | None = None
    metrics: dict[str, int | float | None] = Field(default_factory=dict)


class Provenance(Record):
    """`hashes` has at least `config`, `rtl` and `pdk`; `tools` and `pdk` hold versions and origins.

    Runs with one `basis` hash had the same cells, wires, tools and flow, so their figures compare.
    """

    command: str | None = None
    config: dict[str, Any] = Field(default_factory=dict)
    tools: dict[str, str] = Field(default_factory=dict)
    pdk: dict[str, str] = Field(default_factory=dict)
    seeds: dict[str, int] = Field(default_factory=dict)
    hashes: dict[str, str] = Field(default_factory=dict)
    steps: tuple[StepRecord, ...] = ()
    started: str | None = None
    machine: str | None = None


class Metrics(Record):
    """One run. `stage` is the last stage that finished, and `requested_stage` the one asked for."""

    schema_version: int = Field(default=SCHEMA, alias="schema")
    name: str
    stage: Stage | None
    requested_stage: Stage | None = None
    pdk: str | None = None
    corner: str | None = None
    supply_v: PositiveFloat | None = None
    passed: bool
    failures: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    decoder: Decoder
    technology: Technology = Technology()
    verification: Verification = Verification()
    area: Area = Area()
    timing: Timing = Timing()
    routing: Routing = Routing()
    signoff: Signoff = Signoff()
    power: Power = Power()
    performance: Performance = Performance()
    scaled: dict[str, Scaled] = Field(default_factory=dict)
    scaling: Scaling = Scaling()
    provenance: Provenance = Provenance()

    @model_validator(mode="after")
    def _failures_mean_failing(self) -> Self:
        if self.passed and self.failures:
            raise ValueError("a run with failures cannot have passed")
        return self

    def reached(self, stage: Stage) -> bool:
        return self.stage is not None and STAGES.index(self.stage) >= STAGES.index(stage)


def portable(metrics: Metrics) -> Metrics:
    """The record less what is derived or belongs to one machine, so that two checkouts agree."""
    data = metrics.model_dump(mode="json", exclude=NOT_PORTABLE)
    data["provenance"] = without_folders(data["provenance"])
    data["provenance"]["config"].pop("cluster", None)
    data["provenance"]["pdk"].pop("origin", None)
    return Metrics.model_validate(data)


def read_metrics(path: Path | str) -> Metrics:
    """Read a run's record, given its folder or the file itself."""
    path = Path(path)
    if not path.exists():
        raise InputError(f"{path}: no such file or folder; give the output folder of `sc run`")
    if path.is_dir():
        path = path / METRICS_FILE
        if not path.exists():
            raise InputError(f"{path.parent}: holds no {METRICS_FILE}; give the output folder of `sc run`")
    return read_record(path, Metrics, SCHEMA)


def write_metrics(metrics: Metrics, directory: Path) -> Path:
    path = directory / METRICS_FILE
    write_atomically(path, metrics.model_dump_json(indent=2) + "\n")
    return path

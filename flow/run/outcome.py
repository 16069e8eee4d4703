"""Gathers what the steps of a run found into the records that reports are made from."""

import json
import platform
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

import psutil

from flow.config import Design
from flow.physical import results
from flow.physical.plan import layout_steps
from flow.physical.power import NOTES as POWER_NOTES
from flow.run.equipment import Equipment
from flow.run.latches import has_latches, latch_notes
from flow.run.supervise import SCHEDULER_LOG
from flow.sc.plan import CHECK, GENERATE, LINT, POWER, SIMULATE, STRESS, Event, Placement, Plan
from flow.signoff.checks import read_signoff
from flow.store.cache import RECORD_FILE
from flow.tools.diagnosis import StepFailed, diagnose, saved_failure, tail
from flow.tools.launchers import SOURCE_ROOT
from polarflow_io import digest
from polarflow_io.files import FULL_DISK, is_disk_full
from reports import record
from reports.derive import derive
from reports.details import Details
from reports.paths import without_folders

T = TypeVar("T")


class Outcome:
    """Takes a run's events, and gives its records whether or not all of its steps finished."""

    def __init__(self, design: Design, equipment: Equipment, plan: Plan, placement: Placement) -> None:
        self._design, self._equipment, self._plan, self._placement = design, equipment, plan, placement
        self._started = datetime.now(UTC).isoformat(timespec="seconds")
        self._order = [step.name for step in plan.steps]
        self._results: dict[str, record.StepRecord] = {}
        self._failed: dict[str, StepFailed] = {}
        self._layout: results.LayoutResults | None = None
        self.outputs: dict[str, Path] = {}
        """Each output, once the last step to write its name has finished."""

    def take(self, event: Event) -> record.StepRecord | None:
        """Note what became of a node, and return the record of one that has finished."""
        name, folder = event.step, event.folder
        if event.kind == "failed" and name in self._order:
            killed = "its process was killed. Is the machine short of memory?"
            log = folder / f"{name}.log"
            self._failed[name] = saved_failure(name, folder) or self._unexplained(name, killed, log)
        elif event.kind == "failed":  # A user's node: quote SiliconCompiler's errors, less their tracebacks.
            log = folder / f"sc_{name}_{folder.name}.log"
            errors = re.findall(r"(?m)^\| ERROR(?:[^|\n]*\|){4} (?!Backtrace)(\S.*)", "\n".join(tail(log)))
            self._failed[name] = StepFailed(
                name, "\n  ".join(["its task failed.", *dict.fromkeys(errors)]), log
            )
        elif event.kind == "finished" and name in self._order:
            self._results[name] = record.StepRecord.model_validate_json((folder / RECORD_FILE).read_bytes())
            writers = {output: step.name for step in self._plan.steps for output in step.outputs}
            self.outputs |= {
                output: folder / "outputs" / output for output in writers if writers[output] == name
            }
        elif event.kind == "finished":
            self._results[name] = record.StepRecord(name=name)
        return self._results.get(name)

    def failed_steps(self) -> list[StepFailed]:
        """In the plan's order, once the run has ended. A step that never ran is no success."""
        if not self._failed and (missing := [name for name in self._order if name not in self._results]):
            log = self._placement.work / SCHEDULER_LOG
            return [self._unexplained(missing[0], "SiliconCompiler's scheduler stopped before it.", log)]
        return self._in_order(self._failed)

    def _unexplained(self, step: str, guess: str, log: Path) -> StepFailed:
        return (
            StepFailed(step, FULL_DISK, log)
            if is_disk_full(self._placement.work)
            else diagnose(step, guess, log)
        )

    def _in_order(self, by_step: Mapping[str, T]) -> list[T]:
        return [by_step[name] for name in dict.fromkeys([*self._order, *sorted(by_step)]) if name in by_step]

    def _compared(self, step: str) -> tuple[Any, Any]:
        """The frames that a step compared, and how many were wrong."""
        source = self._results[step].metrics if step in self._results else {}
        figures = self._failed[step].figures if step in self._failed else source
        return figures.get("frames_checked", figures.get("frames")), figures.get("mismatches")

    def records(
        self, command: str, failures: Sequence[str], notes: Sequence[str]
    ) -> tuple[record.Metrics, Details]:
        """The run has passed if neither the caller nor any check has a failure to name."""
        design, target = self._design, self._equipment.target
        verified = {LINT, CHECK} <= self._results.keys()  # The figures of wrong RTL would mean nothing.
        stage = "verify" if verified else "rtl" if GENERATE in self._results else None
        failures, notes = list(failures), [*notes, *latch_notes(design)]
        sections: dict[str, Any] = {}
        details = Details()
        if target:
            sections = {"pdk": target.data.pdk.name, "corner": target.sign_off}
        if target and verified and (layout := self.layout()):
            names = ("supply_v", "technology", "area", "timing", "routing")
            sections |= {name: getattr(layout, name) for name in names}
            stage, details = str(design.to), layout.details
            failures += [*layout.failures, *_scheduling_advice(self._plan, layout)]
            checked = read_signoff(target, design.to, self.outputs, design.verification.equivalence)
            sections["signoff"] = checked.figures
            failures += checked.failures
            notes += [*layout.notes, *checked.notes]
        if verified and POWER in self._results:
            sections["power"] = self._power()
            notes += json.loads(self.outputs[POWER_NOTES].read_bytes())
        frames, mismatches = self._compared(CHECK)
        netlist_frames, netlist_mismatches = self._compared(SIMULATE)
        if netlist_mismatches and SIMULATE in self._results:
            failures.append(f"With its delays the netlist differs from the model {netlist_mismatches} times.")
        stress_frames, stress_mismatches = self._compared(STRESS)
        if stress_mismatches and STRESS in self._results:
            failures.append(f"Under stress the netlist differs from the model {stress_mismatches} times.")
        metrics = record.Metrics.model_validate(
            {
                "name": design.name,
                "stage": stage,
                "requested_stage": str(design.to),
                "passed": not failures,
                "failures": self._shareable(failures),
                "notes": self._shareable(notes),
                "decoder": self._decoder(),
                "verification": record.Verification(
                    frames=frames,
                    mismatches=mismatches,
                    netlist_frames=netlist_frames,
                    netlist_mismatches=netlist_mismatches,
                    stress_frames=stress_frames,
                    stress_mismatches=stress_mismatches,
                ),
                "provenance": self._provenance(command),
                **sections,
            }
        )
        metrics = derive(metrics, record.ScaleTarget(**design.report.scale_to.model_dump()))
        return metrics, details.model_copy(update={"peers": self._equipment.peers})

    def _shareable(self, value: Any) -> Any:
        """With no absolute path. A file of the run is named from the output folder."""
        out, target = self._placement.work.parent, self._equipment.target
        if isinstance(value, list):
            value = [text.replace(f"{out}/", "") for text in value]
        known = [out, self._placement.cache, SOURCE_ROOT, *([target.data.root] if target else [])]
        return without_folders(value, [*known, *self._design.files()])

    def awaits_power_alone(self) -> bool:
        return [name for name in self._order if name not in self._results] == [POWER]

    def layout(self) -> results.LayoutResults | None:
        """None until its steps have finished. It is read once, which takes seconds."""
        target, stage = self._equipment.target, self._design.to
        if target and not self._layout and all(s.name in self._results for s in layout_steps(target, stage)):
            self._layout = results.read_layout(target, stage, self.outputs.__getitem__)
        return self._layout

    def _figure(self, step: str, name: str) -> Any:
        return self._results[step].metrics.get(name) if step in self._results else None

    def _decoder(self) -> record.Decoder:
        code, decoder = self._design.code, self._design.decoder
        return record.Decoder(
            n=code.n,
            k=code.k,
            transmitted=code.transmitted,
            crc_bits=code.crc.bits if code.crc else 0,
            latency_cycles=self._figure(GENERATE, "latency_cycles"),
            register_bits=self._figure(GENERATE, "register_bits"),
            latches=has_latches(self._design),
            lossy=_lossy(self._design),
            **decoder.model_dump(
                include={"list_size", "initiation_interval", "architecture", "quantization"}
            ),
        )

    def _power(self) -> record.Power:
        frames, delay_model = self._figure(SIMULATE, "frames"), self._design.power.delay_model
        timed_frames = self._figure(SIMULATE, "timed_frames") or frames
        return results.read_power(
            self.outputs.__getitem__,
            frames=frames,
            ebn0_db=self._design.power.ebn0_db,
            delay_model=delay_model,
            timed_frames=timed_frames if delay_model == "timed" else None,
            sampling_error=self._figure(SIMULATE, "sampling_error"),
        )

    def _provenance(self, command: str) -> record.Provenance:
        design, equipment = self._design, self._equipment
        hashes = {
            "config": settings_hash(design),
            "rtl": digest.of_path(self.outputs["rtl"]) if "rtl" in self.outputs else None,
            "pdk": equipment.pdk_hash(),
            "basis": equipment.basis_hash(),
        }
        data = equipment.target.data if equipment.target else None
        memory_gb = psutil.virtual_memory().total / 1e9
        return record.Provenance(
            command=command,
            config=self._shareable(design.model_dump(mode="json")),
            tools={
                # "native, /usr/bin/yosys" gives "native": a tool is the same wherever it lies.
                name: f"{version} ({origin.partition(',')[0]})"
                if (origin := equipment.origins.get(name))
                else version
                for name, version in equipment.versions.items()
            },
            pdk={"name": data.pdk.name, "origin": self._shareable(data.origin)} if data else {},
            seeds={"verification": design.verification.seed, "power": design.power.seed},
            hashes={name: value for name, value in hashes.items() if value},
            steps=tuple(self._in_order(self._results)),
            started=self._started,
            machine=f"{platform.system()} {platform.machine()}, {self._placement.threads} of "
            f"{psutil.cpu_count()} cores, {memory_gb:.0f} GB",
        )


def _lossy(design: Design) -> record.Lossy | None:
    spec, loss = design.spec(), design.measured_loss()
    if spec.quantization is None or not (loss or spec.lossy_settings()):
        return None
    figures = loss.model_dump(exclude={"measured_on"}) if loss else {}
    return record.Lossy(
        llr_bits=spec.quantization.channel,
        llr_step=spec.quantization.llr_step,
        **{f"loss_{name}": value for name, value in figures.items()},
    )


def _scheduling_advice(plan: Plan, layout: results.LayoutResults) -> Iterator[str]:
    """A lower clock alone may not help a schedule that is made to fill the period."""
    cycle_fo4 = (plan.steps[0].settings["cycle_fo4"] or 0) * plan.kit.logic_delay_factor
    fo4_ps, fmax_mhz, clock_mhz = layout.technology.fo4_ps, layout.timing.fmax_mhz, layout.timing.clock_mhz
    if cycle_fo4 and fo4_ps and fmax_mhz and clock_mhz and fmax_mhz < clock_mhz:
        shorter = max(1, int(min(cycle_fo4, 1e6 / clock_mhz / fo4_ps) * fmax_mhz / clock_mhz))
        yield (
            f"The schedule has cycles of {cycle_fo4:.0f} FO4, which grow as the clock falls unless "
            f"decoder.cycle_fo4 is set. To keep the clock, try decoder.cycle_fo4: {shorter}."
        )


def settings_hash(design: Design) -> str:
    """Hash a design's settings, with what a file means in place of its path."""
    paths: Any = {"cluster": True, "code": True, "physical": {"pdk"}, "report": {"peers"}}
    return digest.of_value([design.model_dump(mode="json", exclude=paths), design.spec().to_dict()])

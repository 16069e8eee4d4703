"""Plays a script on a netlist, without delays and then with them, and judges both passes."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pdk_configs.liberty import read_liberty
from pdk_configs.netlist.reading import NetlistError
from pdk_configs.netlist.verilog import read_netlist
from pdk_configs.netlist.wiring import wire
from verification.decoder import Decoder
from verification.errors import VerificationError
from verification.evidence import FILE_NAME, NetlistRun, save_mismatch
from verification.gates.models import Circuit, build_model
from verification.gates.playback import Activity, Clocking, Player
from verification.gates.sdf import read_sdf
from verification.gates.simulator import Simulator
from verification.script import Fault, Script


class Played(NamedTuple):
    """`activities` has the pass "zero" and, if there were delays, "timed"."""

    circuit: Circuit
    activities: dict[str, Activity]
    mismatches: int


def play_netlist(
    run: NetlistRun,
    decoder: Decoder,
    work_dir: Path,
    script: Script,
    window: range,
    tolerate_mismatches: bool,
    progress: Callable[[int, int], None] | None,
) -> Played:
    """Over the cycles of `window`, toggles are counted and the two passes' registers are compared."""
    work_dir.mkdir(parents=True, exist_ok=True)
    (work_dir / FILE_NAME).unlink(missing_ok=True)
    try:
        circuit = wire(read_netlist(run.netlist), read_liberty(run.liberty_files), build_model)
    except NetlistError as error:
        raise VerificationError(str(error)) from None
    _check_ports(circuit, decoder)
    passes = {"zero": None} | ({"timed": read_sdf(run.sdf, circuit)} if run.sdf else {})
    activities: dict[str, Activity] = {}
    faults: list[Fault] = []
    name = "netlist under stress" if run.stress else "netlist"
    only_timed = f"With its delays (and not without them) the {name}"

    def report(cycles: int) -> None:
        if progress and (cycles % decoder.initiation_interval == 0 or cycles == len(script.cycles)):
            done = len(activities) * run.frames + cycles * run.frames // len(script.cycles)
            progress(done, len(passes) * run.frames)

    def on_fault(fault: Fault) -> None:
        faults.append(fault)
        if not (activities and tolerate_mismatches):
            subject = only_timed if activities else f"The {name}"
            description = f"{subject} differs from the model: {script.describe(fault)}."
            compared = script.frames_out(fault.cycle)
            raise save_mismatch(description, decoder, work_dir, run, compared, script.suspect(fault))

    offsets = (run.clock_latency_ns + run.input_delay_ns, run.clock_latency_ns - run.output_delay_ns)
    for model, delays in passes.items():
        simulator = Simulator(circuit, delays, run.seed)
        clocking = Clocking(run.clock_period_ns, *(offsets if delays else ()))
        activities[model] = Player(simulator, script, clocking, on_fault, report).play(window)
    # A late bit seldom changes the decoded frame, so the outputs alone would miss most late paths.
    late = (activities[model].histories != activities["zero"].histories).nonzero()[0]
    if len(late) and not tolerate_mismatches:
        names = ", ".join(circuit.instances[cell] for cell in late[:5]) + ", ..." * (len(late) > 5)
        description = f"{only_timed} stores wrong values in {len(late)} of its flip-flops: {names}."
        raise save_mismatch(description, decoder, work_dir, run, len(script.frames))
    return Played(circuit, activities, len(faults))


def _check_ports(circuit: Circuit, decoder: Decoder) -> None:
    for wanted, found in ((decoder.inputs, circuit.inputs), (decoder.outputs, circuit.outputs)):
        for port, width in wanted.items():
            if len(found.get(port, ())) != width:
                raise VerificationError(
                    f"the netlist of {circuit.top} has no {width}-bit port {port}; "
                    f"is it made from {decoder.directory}?"
                )

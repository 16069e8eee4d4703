"""From the port to the root's LLRs: their order, their number format, and the sums of repeated ones."""

from __future__ import annotations

from polar import DecoderSpec, RateMatching
from rtl_gen import delays
from rtl_gen.arithmetic import Arithmetic
from rtl_gen.graph import Constant, Operation, Signal
from rtl_gen.lanes import Lanes, gather, operator_groups, source_table, stored_order


def root_llrs(spec: DecoderSpec, arithmetic: Arithmetic) -> Lanes:
    n, graph, port = spec.code.n, arithmetic.graph, arithmetic.graph.channel
    sent = tuple(spec.llr_positions())
    rounds = RateMatching(sent).rounds
    vectors = [
        Lanes(
            Signal(f"channel{time or ''}_llr", port.width, len(places), port.bound), stored_order(n, places)
        )
        for time, places in enumerate(rounds)
    ]
    module = "pf_input"
    parameters: dict[str, int | Constant] = {
        "COUNT": port.count,
        "WIDTH": port.width,
        "SIGN_MAGNITUDE": arithmetic.sign_magnitude,
    }
    if sent != tuple(range(n)):
        sources = [places[at] for places, own in zip(rounds, vectors, strict=True) for at in own.positions]
        module, parameters["SOURCES"] = "pf_mapped_input", source_table(sources)
    ports = {"channel": [port]}, {"llr": [vector.signal for vector in vectors]}
    graph.add(Operation("channel_input", "input", module, parameters, *ports, 2 * delays.XOR, port.bits))
    total, *repeats = vectors
    for time, repeat in enumerate(repeats, 1):
        total = _added(arithmetic, f"repeat{time}", total, repeat, n)
    return total


def _added(arithmetic: Arithmetic, name: str, total: Lanes, repeat: Lanes, n: int) -> Lanes:
    """A G whose partial sums are zero adds its two LLRs."""
    graph, sums = arithmetic.graph, []
    both = [total, Lanes(repeat.signal, [n + position for position in repeat.positions])]
    for number, group in enumerate(operator_groups(repeat.positions)):
        part = f"{name}_part{number}"
        pairs = gather(graph, f"{part}_pairs", both, [at + side for at in group for side in (0, n)])
        _, operands = arithmetic.f(f"{part}_f", pairs)
        added = arithmetic.g(f"{part}_g", operands, [Constant(len(group))], graph.channel.bound)
        sums.append(Lanes(added, group))
    if others := stored_order(n, set(total.positions) - set(repeat.positions)):
        sums.append(Lanes(gather(graph, f"{name}_others", [total], others), others))
    signal = gather(graph, name, sums, total.positions)
    graph.end_unit([signal])
    return Lanes(signal, total.positions)

"""The checks of a run, as the lines that `sc run` prints."""

from collections.abc import Iterator

from reports.record import Metrics


def check_lines(metrics: Metrics) -> Iterator[str]:
    """A line for each check of a finished run."""
    compared, timing, routing = metrics.verification, metrics.timing, metrics.routing
    if compared.frames is not None:
        yield f"RTL against the model: {compared.mismatches} mismatches in {compared.frames} frames"
    if compared.netlist_frames is None:
        return
    wrong, frames = compared.netlist_mismatches, compared.netlist_frames
    yield f"Netlist against the model: {wrong} mismatches in {frames} frames"
    yield f"Netlist under stress: {compared.stress_mismatches} mismatches in {compared.stress_frames} frames"
    where = f"{metrics.stage}, {metrics.pdk}, {metrics.corner} corner"
    yield f"Slack ({where}): setup {timing.setup_slack_ns:+.3f} ns, hold {timing.hold_slack_ns:+.3f} ns"
    yield f"Hold slack at the worst corner: {timing.worst_hold_slack_ns:+.3f} ns"
    if routing.overflow is not None:
        violations = "" if routing.drc_violations is None else f", {routing.drc_violations} DRC violations"
        yield f"Routing: overflow {routing.overflow}{violations}"
    signoff = metrics.signoff
    if signoff.equivalent is not None:
        yield f"Netlist against the RTL: {'proven' if signoff.equivalent else 'NOT proven'} equivalent"
    if signoff.window_drc_violations is not None:
        yield f"Busiest window, routed in detail: {signoff.window_drc_violations} DRC violations"
    if signoff.lvs_clean is not None:
        yield f"LVS: {'clean' if signoff.lvs_clean else 'NOT clean'}"
    if signoff.foundry_drc_violations is not None:
        yield f"Foundry DRC: {signoff.foundry_drc_violations} violations"

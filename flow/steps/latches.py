"""Whether a design gets the latches that it asks for."""

from flow.config import Design


def latch_obstacle(design: Design) -> str | None:
    """Why this design cannot use latches, whether or not it asks for them."""
    from rtl_gen.registers import LEAST_LATCH_INTERVAL

    pdk = design.kit()
    if design.decoder.initiation_interval < LEAST_LATCH_INTERVAL:
        return f"they save nothing at an initiation interval below {LEAST_LATCH_INTERVAL}"
    if not design.physical.clock_gating:
        return "they need physical.clock_gating"
    if not pdk.cells.latch or not pdk.cells.clock_gates:
        return f"the description of {pdk.name} names no {'clock gate' if pdk.cells.latch else 'latch'}"
    return None


def has_latches(design: Design) -> bool:
    return design.decoder.latches and not latch_obstacle(design)


def latch_notes(design: Design) -> list[str]:
    obstacle = design.decoder.latches and latch_obstacle(design)
    return [f"Flip-flops stand in for the latches of decoder.latches, as {obstacle}."] if obstacle else []

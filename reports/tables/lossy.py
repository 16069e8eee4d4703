"""What a lossy decoder gave up for its area, as the tables show it."""

from reports.record import Metrics
from reports.tables.model import MISSING, Cell

LABELS = {"channel_word": "Channel word", "loss": "Loss (dB)"}


def lossy_cells(metrics: Metrics) -> dict[str, Cell]:
    """By the keys of LABELS. A loss that was not measured is missing, not zero."""
    if (lossy := metrics.decoder.lossy) is None:
        words = (metrics.decoder.quantization or "").split(".")
        return {"channel_word": Cell(f"{words[1]} bits" if words[1:] else MISSING), "loss": Cell("-")}
    return {
        "channel_word": Cell(f"{lossy.llr_bits} bits, step {lossy.llr_step:g}"),
        "loss": Cell(MISSING) if lossy.loss_db is None else Cell(f"{lossy.loss_db:.3f}", lossy.loss_db),
    }


def loss_sentence(metrics: Metrics) -> str:
    if (lossy := metrics.decoder.lossy) is None:
        return ""
    if lossy.loss_db is None:
        return "It has lossy settings, whose loss was not measured."
    return (
        f"Its loss against {lossy.loss_against} is {lossy.loss_db:.3f} dB at worst from an Eb/N0 of "
        f"{lossy.loss_from_ebn0_db:g} to {lossy.loss_to_ebn0_db:g} dB "
        f"(95% interval {lossy.loss_low_db:.3f} to {lossy.loss_high_db:.3f})."
    )

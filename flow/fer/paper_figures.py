"""The paper's Fig. 1 (polar against LDPC) and Fig. 3 (quantization), measured again."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from flow.fer.session import Compute, open_session, plot
from polar import Crc, DecoderSpec, PolarCode, Quantization, frozen_from_order, ga_order
from polar.confidence import Decibels, Rate, crossing
from polar.ldpc import LdpcCode, LdpcDecoder
from polar.monte_carlo import Decoder, StopRule, Stream
from polarflow_io.files import write_atomically
from reports.error_rates import Curves, curves_csv

_TARGETS: tuple[tuple[Rate, float], ...] = (("fer", 1e-3), ("ber", 1e-5))


def paper_decoder(quantization: Quantization | None = None, crc: Crc | None = None) -> DecoderSpec:
    """(512,427) with L=2. The paper lists no frozen set; sigma = 0.5 is inferred from its files' names."""
    frozen = frozen_from_order(ga_order(512, 0.5), 427 + (crc.bits if crc else 0))
    return DecoderSpec(PolarCode(512, frozen, crc=crc), 2, quantization)


def figure_1(ldpc: LdpcCode) -> dict[str, Decoder]:
    return {
        "List, L=2": paper_decoder(),
        "List, L=2, CRC-8": paper_decoder(crc=Crc(8, 0xD5)),  # the paper does not name its polynomial
        **{f"LDPC ({ldpc.n},{ldpc.k}), I={count}": LdpcDecoder(ldpc, count) for count in (5, 10, 15)},
    }


def figure_3() -> dict[str, Decoder]:
    fixed = {text: paper_decoder(Quantization.parse(text)) for text in ("7.6.1", "6.5.1", "6.5.0", "5.4.0")}
    return {"Floating point": paper_decoder(), **fixed}


def make_figure(
    decoders: Mapping[str, Decoder],
    ebn0_db: Sequence[float],
    rule: StopRule,
    seed: int,
    stem: Path,
    compute: Compute,
) -> str:
    """Write the curves, their plot and the table of losses beside `stem`. Returns the table."""
    outputs = [f"{stem.name}.{suffix}" for suffix in ("csv", "md", "png", "pdf")]
    streams = {label: [Stream(each, value, seed) for value in ebn0_db] for label, each in decoders.items()}
    with open_session(stem.parent, outputs, rule, compute) as session:
        curves = session.measure(streams)
        table = loss_table(curves)
        session.clear_outputs()
        write_atomically(stem.with_suffix(".csv"), curves_csv(curves))
        write_atomically(stem.with_suffix(".md"), table)
        plot(curves, stem)
    return table


def loss_table(curves: Curves) -> str:
    """In Markdown: the Eb/N0 that each curve needs for each target, and how much more than the first."""

    def cell(figure: Decibels | None, sign: str = "") -> str:
        return f"{figure.value:{sign}.3f} ± {figure.margin:.3f}" if figure else "not crossed"

    rows = [["Decoder"], *([label] for label in curves)]
    for name, target in _TARGETS:
        first, *others = (crossing(points, name, target) for points in curves.values())
        rows[0] += [f"dB at {name.upper()} {target:.0e}".replace("e-0", "e-"), "Loss, dB"]
        rows[1] += [cell(first), ""]
        for row, figure in zip(rows[2:], others, strict=True):
            row += [cell(figure), cell(figure.minus(first), "+") if figure and first else ""]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "".join(f"| {' | '.join(map(str.ljust, row, widths))} |\n" for row in rows)

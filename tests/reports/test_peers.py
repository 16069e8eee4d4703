"""The derived rows of Table I of Giard et al. from its raw rows, and users' tables."""

import pytest
from pytest import approx

from polarflow_io.errors import InputError
from reports.peers import read_peers, with_built_in

PAPER, YUAN, LIN, XIONG = PEERS = with_built_in([])

MINE = """\
decoders:
  - key: Mine2024
    label: Mine
    citation: {author: "Author, A.", title: "50% & more", year: 2024}
    results: silicon
    n: 1024
    node_nm: 56
    area_mm2: 2
    coded_gbps: 5e-1
    power_mw: 010
"""


def recomputed(peer, area_mm2, coded_gbps):
    """The derived rows by our own code, with the published ones taken away."""
    raw = {"area_mm2": area_mm2, "coded_gbps": coded_gbps}
    bare = peer.model_copy(update=raw | dict.fromkeys(["gbps_per_mm2", "pj_per_bit", "normalized"]))
    return bare.area_efficiency, *bare.at_node(28), bare.energy


@pytest.mark.parametrize("peer", PEERS, ids=lambda peer: peer.label)
def test_one_unrounded_throughput_explains_every_derived_row(peer):
    """Throughput is printed to 0.1 Gbps and the derived rows to 0.01."""
    published = peer.gbps_per_mm2, peer.normalized.area_mm2, peer.normalized.gbps_per_mm2, peer.pj_per_bit
    throughputs = [peer.coded_gbps + step / 10_000 for step in range(-500, 500)]
    assert any(recomputed(peer, peer.area_mm2, gbps) == approx(published, abs=0.005) for gbps in throughputs)


def test_two_columns_follow_from_their_printed_digits():
    assert recomputed(PAPER, 0.87, 12.0) == approx((13.79, 0.87, 13.79, 7.25), abs=0.005)
    assert recomputed(YUAN, 1.06, 0.5) == approx((0.47, 0.20, 2.54, 790), abs=0.005)


def test_the_papers_column_from_its_clock(make_metrics):
    """It divides the rounded 12.0 Gbps, so its 13.79 and 7.25 are 0.16% better than N f / I gives."""
    metrics = make_metrics(
        timing__clock_mhz=PAPER.clock_mhz,
        area__core_mm2=PAPER.area_mm2,
        power__total_mw=PAPER.power_mw,
        decoder__latency_cycles=253,
    )
    ours = metrics.performance
    assert round(ours.coded_gbps, 1) == PAPER.coded_gbps and round(ours.latency_us, 2) == PAPER.latency_us
    assert [round(x, 2) for x in (ours.info_gbps, ours.gbps_per_mm2, ours.pj_per_bit)] == [9.99, 13.77, 7.26]


def test_the_papers_prose_against_its_table():
    others = YUAN, LIN, XIONG
    assert [round(PAPER.gbps_per_mm2 / p.at_node(28)[1], 1) for p in others] == [5.4, 2.0, 1.3]
    assert [round(100 * (1 - PAPER.latency_us / p.latency_us)) for p in others] == [74, 32, 38]
    # The prose says "5 to 21 times".
    assert [round(PAPER.coded_gbps / p.coded_gbps) for p in others] == [24, 9, 5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_decoder_gets_its_derived_figures(tmp_path, encoding):
    (tmp_path / "mine.yaml").write_text(MINE, encoding, newline="\r\n")
    *built_in, mine = with_built_in(read_peers([tmp_path / "mine.yaml"]))
    assert tuple(built_in) == PEERS
    assert (mine.area_efficiency, mine.energy, mine.at_node(28)) == (0.25, 20, (0.5, 1))


def test_figures_as_a_published_table_prints_them(tmp_path):
    text = MINE.replace("Author, A.", "Author\xa0et al.") + "    rate: 5/6\n    supply_v: N/A\n    kge: '-'\n"
    (tmp_path / "mine.yaml").write_text(text, "utf-8")
    (mine,) = read_peers([tmp_path / "mine.yaml"])
    assert (mine.rate, mine.supply_v, mine.kge) == (0.833, None, None)
    assert mine.citation.author == "Author and others"


def test_the_mistakes_of_all_files_come_at_once_with_their_lines(tmp_path):
    (tmp_path / "a.yaml").write_text(MINE.replace("mm2: 2", "mm2: 2,5").replace("1024", "N/A"))
    (tmp_path / "b.yaml").write_text(MINE.replace("Mine2024", "Dennard1974"))
    with pytest.raises(InputError, match=r"(?s)line 6.*whole number.*line 8.*write 2\.5.*b.yaml, line 2"):
        read_peers([tmp_path / "a.yaml", tmp_path / "b.yaml"])


def test_a_built_in_decoder_can_be_replaced(tmp_path):
    (tmp_path / "mine.yaml").write_text(MINE.replace("Mine2024", "Lin2016"))
    peers = with_built_in(read_peers([tmp_path / "mine.yaml"]))
    assert [peer.label for peer in peers] == ["Giard", "Yuan", "Mine", "Xiong"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MINE.replace("area_mm2", "area_mm"), "area_mm2"),
        (MINE.replace("Mine2024", "'a}b'"), "BibTeX key"),
        (MINE.replace("Mine2024", "dennard1974"), "already used by a scaling method"),
        (MINE + MINE.removeprefix("decoders:\n"), r"already used by decoders\[0\]"),
        (MINE + "    pj_per_bit: 0.02\n", "within 15% of power_mw / coded_gbps = 20"),
        (MINE + "schema: 2\n", "schema"),
        (MINE.replace("node_nm: 56", "node_nm: 0.13"), "node_nm must be at least 3"),
        (MINE.replace("Author, A.", "A. One, B. Two"), "join its names with 'and'"),
    ],
    ids=["misspelt", "key", "reserved", "twice", "unit", "newer", "micrometres", "authors"],
)
def test_mistakes_are_named(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=f"(?s)mine.yaml.*{message}"):
        read_peers([tmp_path / "mine.yaml"])

"""Published decoders to compare with: the built-in table and users' own."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from polarflow_io.documents import Document, DocumentError, Invalid, Node, Problem, Section
from polarflow_io.documents.syntax import Items, Scalar
from reports.choices import Choices, require_known
from reports.derive import ratio, times
from reports.scaling import DENNARD_NODES_NM, METHODS

BUILT_IN = Path(__file__).parent / "data" / "peers.yaml"
SCHEMA = 1
MAX_PEERS = 60

NOT_GIVEN = ("n/a", "na", "n.a.", "-", "--", "\N{EN DASH}", "\N{EM DASH}")

Positive = Annotated[float, Field(ge=1e-6, le=1e9)]
NodeNm = Annotated[float, Field(ge=DENNARD_NODES_NM[0], le=DENNARD_NODES_NM[1])]
Label = Annotated[str, Field(min_length=1, max_length=80)]
Sentence = Annotated[str, Field(min_length=1, max_length=500)]


def _optional(description: str) -> Any:
    return Field(default=None, description=description)


class Citation(Section):
    author: Sentence = Field(description="The authors, joined by `and`.")
    title: Sentence | None = _optional("As in BibTeX.")
    journal: Sentence | None = _optional("As in BibTeX.")
    booktitle: Sentence | None = _optional("As in BibTeX.")
    volume: Label | None = _optional("As in BibTeX.")
    number: Label | None = _optional("As in BibTeX.")
    pages: Label | None = _optional("As in BibTeX.")
    year: int | None = _optional("As in BibTeX.")
    doi: Label | None = _optional("As in BibTeX.")
    note: Sentence | None = _optional("As in BibTeX.")

    @field_validator("author")
    @classmethod
    def _authors_suit_bibtex(cls, author: str) -> str:
        """BibTeX would take `A. One, B. Two` for one person whose first name is `B. Two`."""
        author = re.sub(r",? et al\.?$", " and others", author)
        for name in author.split(" and "):
            if re.search(r"^\w\..*,|,.*,|,$|;| & ", re.sub(r", Jr\.?", "", name)):
                raise ValueError("must join its names with 'and' alone, as in A. One and B. Two")
        return author

    def __str__(self) -> str:
        fields = self.author, self.title, self.journal, self.booktitle, self.year, self.doi, self.note
        return ", ".join(str(field) for field in fields if field).replace(" and others", " et al.")


class Normalized(Section):
    """Area-only scaled figures as a source prints them, from digits that its raw rows round away."""

    node_nm: NodeNm = Field(description="The node that the source scaled to.")
    area_mm2: Positive = Field(description="Its scaled area.")
    gbps_per_mm2: Positive = Field(description="Its scaled area efficiency.")


class Peer(Section):
    key: Label = Field(description="The BibTeX key. It replaces a built-in decoder with the same key.")
    label: Label = Field(description="The head of the decoder's column.")
    citation: Citation = Field(description="The source, in plain text (`Müller`) and not in LaTeX.")
    results: Literal["synthesis", "layout", "silicon"] = Field(description="What the figures are of.")
    note: Sentence | None = _optional("A footnote for the column.")
    n: int = Field(ge=1, description="Code length.")
    rate: Annotated[float, Field(gt=0, le=1)] | None = _optional("Code rate, such as `0.5` or `1/2`.")
    list_size: Annotated[int, Field(ge=1)] | None = _optional("List size.")
    algorithm: Label | None = _optional("The name of the decoding algorithm.")
    quantization: Label | None = _optional("The word lengths, as the source writes them.")
    initiation_interval: Annotated[int, Field(ge=1)] | None = _optional("Cycles between frames.")
    node_nm: NodeNm = Field(description="The process node.")
    area_mm2: Positive | None = _optional("Area.")
    kge: Positive | None = _optional("Area in thousands of NAND2 gates.")
    supply_v: Annotated[float, Field(ge=0.1, le=10)] | None = _optional("Supply voltage.")
    clock_mhz: Positive | None = _optional("Clock.")
    latency_us: Positive | None = _optional("Latency.")
    coded_gbps: Positive | None = _optional("Coded throughput.")
    info_gbps: Positive | None = _optional("Information throughput.")
    gbps_per_mm2: Positive | None = _optional("Coded throughput over area.")
    power_mw: Positive | None = _optional("Power.")
    pj_per_bit: Positive | None = _optional("Energy per coded bit.")
    normalized: Normalized | None = _optional(
        "The source's own area-scaled figures, which are used when the report scales to that node."
    )

    @field_validator("key")
    @classmethod
    def _key_suits_bibtex(cls, key: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_:.-]*", key):
            raise ValueError("must be a BibTeX key: letters, digits and _ : . - only")
        return key

    @model_validator(mode="after")
    def _figures_agree(self) -> Self:
        """Catch a wrong unit, or an information rate taken for a coded one, but allow for rounding."""
        for name, rule, expected in (
            ("info_gbps", "coded_gbps * rate", times(self.coded_gbps, self.rate)),
            ("gbps_per_mm2", "coded_gbps / area_mm2", ratio(self.throughput, self.area_mm2)),
            ("pj_per_bit", "power_mw / coded_gbps", ratio(self.power_mw, self.throughput)),
        ):
            given = getattr(self, name)
            if given and expected and not 0.85 < given / expected < 1.15:
                raise Invalid(name, f"must be within 15% of {rule} = {expected:.3g}; check the units")
        return self

    @property
    def throughput(self) -> float | None:
        """In coded Gbps."""
        return self.coded_gbps or ratio(self.info_gbps, self.rate)

    @property
    def area_efficiency(self) -> float | None:
        return self.gbps_per_mm2 or ratio(self.throughput, self.area_mm2)

    @property
    def energy(self) -> float | None:
        return self.pj_per_bit or ratio(self.power_mw, self.throughput)

    def at_node(self, node_nm: float) -> tuple[float | None, float | None]:
        """Area and area efficiency with the area alone scaled, as Giard et al. compare them."""
        if self.normalized and self.normalized.node_nm == node_nm:
            return self.normalized.area_mm2, self.normalized.gbps_per_mm2
        factor = (node_nm / self.node_nm) ** 2
        return times(self.area_mm2, factor), ratio(self.area_efficiency, factor)


_OPTIONAL = {name for name, field in Peer.model_fields.items() if not field.is_required()}


class PeerTable(Section):
    version: int = Field(
        default=SCHEMA, alias="schema", ge=1, le=SCHEMA, description="Version of this format."
    )
    decoders: tuple[Peer, ...] = Field(max_length=MAX_PEERS, description="The published decoders.")


def _as_printed(node: Node) -> Node:
    """Read what published tables print: N/A or a dash for a figure that is not given, and 1/2 for a rate."""
    if isinstance(node, Scalar):
        return replace(node, text=" ".join(node.text.split()))  # pasted text has no-break spaces
    if isinstance(node, Items):
        return replace(node, items=tuple(map(_as_printed, node.items)))
    entries = {
        key: _as_printed(child)
        for key, child in node.entries.items()
        if not (isinstance(child, Scalar) and child.text.casefold() in NOT_GIVEN and key in _OPTIONAL)
    }
    rate = entries.get("rate")
    if isinstance(rate, Scalar) and (parts := re.fullmatch(r"(\d{1,9}) ?/ ?([1-9]\d{0,8})", rate.text)):
        entries["rate"] = replace(rate, text=f"{int(parts[1]) / int(parts[2]):.3g}")
    return replace(node, entries=entries)


def read_peers(paths: Iterable[Path]) -> tuple[Peer, ...]:
    """The decoders in these files, which must not repeat a key."""
    peers: list[Peer] = []
    problems: list[Problem] = []
    taken = {method.cite.lower(): "a scaling method" for method in METHODS.values() if method.cite}
    for path in dict.fromkeys(paths):
        document = Document.read(path)
        table, found = replace(document, root=_as_printed(document.root)).check(PeerTable)
        problems += found
        for index, peer in enumerate(table.decoders if table else ()):
            key, where = peer.key.lower(), ("decoders", index, "key")  # BibTeX ignores case
            if key in taken:
                problems.append(document.problem(where, f"{peer.key} is already used by {taken[key]}"))
            taken.setdefault(key, f"decoders[{index}] of {path}")
            peers.append(peer)
    if problems:
        raise DocumentError(problems)
    return tuple(peers)


def with_built_in(peers: Iterable[Peer], *, built_in: bool = True) -> tuple[Peer, ...]:
    """The built-in decoders, then these. Each takes the place of an earlier one with its key."""
    return tuple(
        {peer.key.lower(): peer for peer in (*read_peers([BUILT_IN] if built_in else []), *peers)}.values()
    )


def chosen_peers(own: Iterable[Peer], choices: Choices) -> tuple[Peer, ...]:
    peers = with_built_in(own, built_in=choices.built_in_peers)
    named = {peer.label: peer for peer in peers} | {peer.key: peer for peer in peers}
    require_known("--only-peer", choices.only_peers, named)
    return tuple(dict.fromkeys(named[name] for name in choices.only_peers)) or peers

"""A suite's verdicts as Markdown, for people, and as JUnit XML, for CI systems."""

from collections.abc import Sequence
from xml.etree import ElementTree

from flow.regress.verdict import Verdict
from reports.comparable import ALWAYS_STATED
from reports.formats.markdown import escape
from reports.formats.text import one_line
from reports.metric import declared
from reports.record import Metrics


def markdown(suite: str, headline: str, verdicts: Sequence[Verdict], notes: Sequence[str]) -> str:
    lines = [f"# Regression: {escape(suite)}", "", f"**{escape(headline)}**", ""]
    lines += [*(f"- {escape(note)}" for note in notes), ""] if notes else []
    rows = [
        [verdict.name, verdict.word, *(each.text(verdict.metrics) for each in ALWAYS_STATED)]
        for verdict in verdicts
    ]
    lines += _table(
        ["Design", "Result", *(declared(Metrics)[each.key].title for each in ALWAYS_STATED)], rows
    )
    for verdict in verdicts:
        lines += [f"## {escape(verdict.name)}: {verdict.word}", ""]
        if said := verdict.lines():
            lines += [*(f"- {escape(line)}" for line in said), ""]
        rows = [
            [f.metric.name, f.amount(f.old), f.amount(f.new), f.change, f.difference(f.allowed), f.status]
            for f in verdict.findings
        ]
        lines += _table(["Figure", "Baseline", "Now", "Change", "Tolerance", "Status"], rows) if rows else []
    return "\n".join(lines)


def _table(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    grid = [titles, ["---"] * len(titles), *([escape(text) for text in row] for row in rows)]
    return [*(f"| {' | '.join(row)} |" for row in grid), ""]


def junit(suite: str, verdicts: Sequence[Verdict]) -> bytes:
    """A test case a design. Its time is the CPU time of its steps, whenever they were computed."""
    name, failures = one_line(suite), sum(bool(verdict.faults) for verdict in verdicts)
    totals = {"name": name, "tests": str(len(verdicts)), "failures": str(failures), "errors": "0"}
    root = ElementTree.Element("testsuites", totals)
    cases = ElementTree.SubElement(root, "testsuite", totals)
    for verdict in verdicts:
        seconds = (verdict.metrics.cpu_seconds if verdict.metrics else None) or 0
        case = ElementTree.SubElement(cases, "testcase", classname=name, name=verdict.name, time=str(seconds))
        text = "\n".join(map(one_line, verdict.lines()))
        if verdict.faults:
            message = one_line("; ".join(verdict.faults))
            ElementTree.SubElement(case, "failure", message=message, type=verdict.word.lower()).text = text
        elif text:
            ElementTree.SubElement(case, "system-out").text = text
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"

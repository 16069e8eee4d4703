"""The HTML page: one file, with its pictures inside it and no script."""

import base64
import json
from collections.abc import Iterator

from reports.formats.text import environment
from reports.metric import declared
from reports.record import Metrics
from reports.report import Report
from reports.runs import Run
from reports.tables.results import cell_of, critical_path_table, step_table


def _headlines(run: Run) -> list[tuple[str, str, str]]:
    """Label, figure and unit. All are raw: estimates stand further down, with their methods."""
    keys = (
        "performance.coded_gbps",
        "area.core_mm2" if run.metrics.area.core_mm2 else "area.cell_mm2",
        "area.kge",
        "performance.pj_per_bit",
        "power.total_mw",
        "decoder.latency_cycles",
        "timing.clock_mhz",
        "timing.setup_slack_ns",
    )
    cells = ((declared(Metrics)[key], cell_of(run.metrics, key)) for key in keys)
    return [(metric.title, cell.text, metric.unit) for metric, cell in cells if cell.value is not None]


def _provenance(run: Run) -> Iterator[tuple[str, object]]:
    provenance = run.metrics.provenance
    yield from provenance.tools.items()
    for prefix, entries in (("PDK", provenance.pdk), ("Seed", provenance.seeds), ("Hash", provenance.hashes)):
        yield from ((f"{prefix}: {key}", value) for key, value in entries.items())
    yield from (
        item for item in (("Started", provenance.started), ("Machine", provenance.machine)) if item[1]
    )


def html_page(report: Report) -> str:
    templates = environment(autoescape=True)
    templates.filters.update(
        base64=lambda image: base64.b64encode(image).decode(),
        json=lambda data: json.dumps(data, indent=2, ensure_ascii=False),
        headlines=_headlines,
        provenance=_provenance,
        critical_path=critical_path_table,
        steps=step_table,
    )
    return templates.get_template("report.html.j2").render(report=report)

"""The result record, technology scaling, and the tables, figures and page that are made from results."""

from polarflow_io.own_names import require_own

require_own("polar")

from reports.formats.terminal import terminal_summary
from reports.record import Metrics, ScaleTarget, read_metrics
from reports.report import Report
from reports.write import write_report

__all__ = ["Metrics", "Report", "ScaleTarget", "read_metrics", "terminal_summary", "write_report"]

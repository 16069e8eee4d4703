"""Liberty cell libraries: areas, logic functions, delay tables, and the NAND2 and FO4 yardsticks."""

from pdk_configs.liberty.boolean import evaluate, input_columns
from pdk_configs.liberty.cells import Arc, Cell, Pin, Storage, Table
from pdk_configs.liberty.clock_gate import clock_gate_problem
from pdk_configs.liberty.library import Library, read_liberty
from pdk_configs.liberty.syntax import LibertyError

__all__ = [
    "Arc",
    "Cell",
    "LibertyError",
    "Library",
    "Pin",
    "Storage",
    "Table",
    "clock_gate_problem",
    "evaluate",
    "input_columns",
    "read_liberty",
]

"""Liberty cell libraries: areas, logic functions, delay tables, and the NAND2 and FO4 yardsticks."""

from pdk_configs.liberty.boolean import evaluate, input_columns
from pdk_configs.liberty.cells import Arc, Cell, Pin, Storage, Table
from pdk_configs.liberty.clock_gate import clock_gate_problem, gate_latch, latches_test_pin
from pdk_configs.liberty.library import Library, cell_fo4_ps, read_liberty
from pdk_configs.liberty.power_view import PowerView, power_view
from pdk_configs.liberty.syntax import LibertyError
from pdk_configs.liberty.weights import Changes

__all__ = [
    "Arc",
    "Cell",
    "Changes",
    "LibertyError",
    "Library",
    "Pin",
    "PowerView",
    "Storage",
    "Table",
    "cell_fo4_ps",
    "clock_gate_problem",
    "evaluate",
    "gate_latch",
    "input_columns",
    "latches_test_pin",
    "power_view",
    "read_liberty",
]

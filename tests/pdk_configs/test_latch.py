"""Which cells may be named as the latch."""

import pytest

from pdk_configs.liberty import read_liberty
from verification.gates.models import OUTPUT_BITS, build_model


def latch(folder, enable="G", data_in="D", output="S", more="", kind="latch"):
    (folder / "latch.lib").write_text(f"""library (one) {{ cell (L) {{
      {kind} (S, SN) {{ enable : "{enable}"; data_in : "{data_in}"; {more} }}
      pin (D, G) {{ direction : input; }}
      pin (Q) {{ direction : output; function : "{output}"; }}
    }} }}""")
    return read_liberty(folder / "latch.lib").cells["L"]


@pytest.mark.parametrize(
    "spelling",
    [
        {"data_in": "(!D)", "output": "SN"},
        {"data_in": "D'", "output": "!S"},
        {"output": "SN'"},
        {"enable": "!(G')", "data_in": "D & 1"},
        {"data_in": "G D + !G S"},
    ],
    ids=str,
)
def test_a_latch_is_known_by_its_behaviour(tmp_path, spelling):
    cell = latch(tmp_path, **spelling)
    assert cell.latch_pins == ("G", "D", "Q")
    steps, vector, shown = build_model(cell).steps, 0, []
    for pin in "GDGDGDGD":
        step = int(steps["DG".index(pin), vector ^ 1 << "DG".index(pin)])
        vector = step >> OUTPUT_BITS & 0b111
        shown.append(step & 1)
    assert shown == [0, 1, 1, 1, 0, 1, 1, 1]


@pytest.mark.parametrize(
    "fault",
    [
        {"output": "SN"},
        {"data_in": "!D"},
        {"enable": "!G"},
        {"enable": "G & D"},
        {"data_in": "D ^ S"},
        {"data_in": "G"},
        {"data_in": "X"},
        {"output": "S & G"},
        {"more": 'clear : "!D";'},
        {"output": 'S"; three_state : "D'},
        {"kind": "ff"},
    ],
    ids=str,
)
def test_a_cell_that_behaves_otherwise_is_no_latch(tmp_path, fault):
    assert latch(tmp_path, **fault).latch_pins is None

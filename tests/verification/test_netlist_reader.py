import gzip
import string
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pdk_configs.liberty import read_liberty
from pdk_configs.netlist import reading
from pdk_configs.netlist.nets import HIGH, LOW
from pdk_configs.netlist.reading import NetlistError
from pdk_configs.netlist.verilog import read_netlist
from pdk_configs.netlist.wiring import wire
from verification import VerificationError, simulate_netlist
from verification.gates.sdf import read_sdf

SAMPLE = """\
/* Generated; by a tool */
`timescale 1ns/1ps
(* top = 1 *)
module top (a, up, y);  // ports; follow
  input [3:0] a;
  input [0:1] up;
  output [7:0] y;
  wire [7:0] y;
  wire \\a[3] ;
  wire [2:1] \\u/v.w ;
  (* src = "x.v:1" *)
  NAND \\g(0); (.A(a[3]), .B(\\a[3] ), /* why */ .Y(\\u/v.w [2]));
  INV g1 (.A(1'h1), .Y());
  TAP t ();
  assign {y[7:6], y[5:0]} = {\\u/v.w [2], up[0], a[1:0], 4'b10x1};
endmodule
"""


def read(folder, text):
    path = folder / "netlist.v"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_netlist(path)


def connections(netlist):
    return {name: nets for name, _, nets in netlist.cells()}


@pytest.mark.parametrize("chunk", [1, 7, 1 << 20])
@pytest.mark.parametrize(
    "encode", [str.encode, lambda text: gzip.compress(text.replace("\n", "\r\n").encode())]
)
def test_buses_escapes_constants_and_assignments(tmp_path, monkeypatch, chunk, encode):
    monkeypatch.setattr(reading, "CHUNK_CHARACTERS", chunk)
    netlist = read(tmp_path, encode(SAMPLE))
    a, up, y = (netlist.ports[name].nets for name in ("a", "up", "y"))
    cells = connections(netlist)
    assert list(cells) == ["g(0);", "g1", "t"]
    assert cells["g(0);"]["A"] == a[3] != cells["g(0);"]["B"]
    assert cells["g1"] == {"A": HIGH}
    assert netlist.ports["up"].names == ["up[1]", "up[0]"]
    assert [y[0], *y[2:]] == [HIGH, LOW, HIGH, a[0], a[1], up[1], cells["g(0);"]["Y"]]
    assert y[1] not in (LOW, HIGH)


NAMES = st.from_regex(r"n[a-z0-9_$]{0,3}", fullmatch=True) | st.text(
    string.ascii_letters[:3] + string.punctuation, min_size=1, max_size=6
).map(lambda name: f"\\%{name} ")
BLANKS = st.sampled_from(["", " ", "\n\t", " /* ; ) */ ", " // ; (\n"])


@given(st.dictionaries(NAMES, st.tuples(NAMES, NAMES), min_size=1, max_size=6), BLANKS)
def test_any_names_keep_their_connections(tmp_path_factory, cells, blank):
    lines = [f"INV {name}{blank}({blank}.A({a}),{blank}.Y({blank}{y}));" for name, (a, y) in cells.items()]
    netlist = read(tmp_path_factory.getbasetemp(), "module m ();" + blank.join(lines) + "endmodule" + blank)

    def plain(name):
        return name.removeprefix("\\").strip()

    found = {
        cell: [netlist.net_names[n] for n in pins.values()] for cell, pins in connections(netlist).items()
    }
    assert found == {plain(name): list(map(plain, nets)) for name, nets in cells.items()}


WIRES = ["1'b0", "1'b1", *"abcdef"]


@given(st.lists(st.tuples(st.sampled_from(WIRES[2:]), st.sampled_from(WIRES)), max_size=8))
def test_assignments_join_just_the_nets_that_a_chain_of_them_links(tmp_path_factory, pairs):
    groups = {name: {name} for name in WIRES}
    for left, right in pairs:
        groups |= dict.fromkeys(both := groups[left] | groups[right], both)
    assignments = "".join(f"assign {left} = {right};" for left, right in pairs)
    text = f"module m (); inout {', '.join(WIRES[2:])}; {assignments} endmodule"
    if "1'b1" in groups["1'b0"]:
        with pytest.raises(NetlistError, match="two different constants are joined"):
            read(tmp_path_factory.getbasetemp(), text)
        return
    ports = read(tmp_path_factory.getbasetemp(), text).ports
    nets = {"1'b0": LOW, "1'b1": HIGH} | {name: port.nets[0] for name, port in ports.items()}
    assert {name: {other for other in WIRES if nets[other] == nets[name]} for name in WIRES} == groups


@given(data=st.data(), order=st.sampled_from([1, -1]))
def test_a_model_gets_its_nets_in_its_own_order_of_pins(tmp_path_factory, toy_library, data, order):
    def model(cell):
        inputs, outputs = (tuple(pin.name for pin in pins[::order]) for pins in (cell.inputs, cell.outputs))
        return SimpleNamespace(inputs=inputs, outputs=outputs)

    count = data.draw(st.integers(1, 4))
    nets = st.sampled_from(["1'b0", "1'b1", "a", *(f"{pin}{i}" for pin in "cs" for i in range(count))])
    cells = {
        f"h{i}": {"A": data.draw(nets), "B": data.draw(nets), "C": f"c{i}", "S": f"s{i}"}
        for i in range(count)
    }
    text = "module m (); input a; FILL f (.VDD(vdd));"
    for name, pins in cells.items():
        written = data.draw(st.permutations([f".{pin}({net})" for pin, net in pins.items()]))
        text += f"HALF {name} ({', '.join(written)});"
    netlist = read(tmp_path_factory.getbasetemp(), text + "endmodule")
    wiring = wire(netlist, read_liberty(toy_library), model)

    names = {LOW: "1'b0", HIGH: "1'b1", wiring.inputs["a"][0]: "a"}
    for name, half, _, outputs in wiring.cells():
        names |= {signal: cells[name][pin] for pin, signal in zip(half.outputs, outputs, strict=True)}
    found = {
        name: {pin: names[signal] for pin, signal in zip(half.inputs, inputs, strict=True)}
        for name, half, inputs, _ in wiring.cells()
    }
    assert found == {"f": {}} | {name: {"A": pins["A"], "B": pins["B"]} for name, pins in cells.items()}


@given(st.integers(0, len(SAMPLE)), st.integers(0, 12), st.text("(){};:[]\\ a1'/*=", max_size=3))
def test_any_damage_gives_a_netlist_or_a_clear_error(tmp_path_factory, at, cut, inserted):
    try:
        assert read(tmp_path_factory.getbasetemp(), SAMPLE[:at] + inserted + SAMPLE[at + cut :]).top
    except NetlistError as error:
        assert "netlist.v: line " in str(error)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("assign y = a & b;", "line 4: expected a net"),
        ("assign y = ~a;", "line 4: expected a net"),
        ("assign y = {a, b};", "2 bits are assigned to 1"),
        ("assign y = a[2];", r"a\[2\] is outside"),
        ("always @(posedge a) y <= b;", "expected a cell"),
        ("INV g (y, a);", "named connections"),
        ("endmodule module other ();", "must be flat"),
        ("/* never closed", "cut short"),
        ("UNKNOWN g (.A(a), .Y(y));", "cell UNKNOWN is in none"),
        ("INV g (.A(a), .Z(y));", "INV has no pin Z"),
        ("INV g (.A(a), .Y(y)); INV h (.A(b), .Y(y));", "net y has 2 drivers"),
        ("NAND g (.A(a), .Y(y));", "nothing drives g/B"),
        ("", "nothing drives y"),
        ("TRI g (.A(a), .E(b), .Y(y));", "three-state"),
    ],
)
def test_what_cannot_be_simulated_is_refused(tmp_path, toy_library, small_rtl, body, message):
    netlist = tmp_path / "netlist.v"
    netlist.write_text(f"module top (a, b, y);\ninput a, b;\noutput y;\n{body}\nendmodule\n")
    with pytest.raises(VerificationError, match=message):
        simulate_netlist(netlist, [toy_library], small_rtl, tmp_path, clock_period_ns=1, frames=1)


def test_a_missing_file_is_named_once(tmp_path, toy_library, small_rtl, circuit_of):
    missing = tmp_path / "missing"
    with pytest.raises(VerificationError) as of_netlist:
        simulate_netlist(missing, [toy_library], small_rtl, tmp_path, clock_period_ns=1, frames=1)
    with pytest.raises(VerificationError) as of_delays:
        read_sdf(missing, circuit_of("assign y = a;"))
    assert (
        str(of_netlist.value)
        == str(of_delays.value)
        == f"{missing} cannot be read: No such file or directory"
    )

"""Text on its way into Tcl, and out of routes."""

from hypothesis import given, settings
from hypothesis import strategies as st

from flow.steps.congestion import track_use
from flow.tools.openroad import find_openroad
from flow.tools.tcl import assignments

AWKWARD = ["", "a b", "[exit 3]", "$env(HOME)", "{", "}", '"', "\\", "a\nexit 3", ";", "#", "{*}x", "é"]


@settings(max_examples=3)
@given(st.lists(st.text(st.characters(max_codepoint=0xD7FF), max_size=12), min_size=20, max_size=40))
def test_any_text_reaches_openroad_unchanged(outside_tools, tmp_path_factory, texts):
    folder, texts = tmp_path_factory.mktemp("tcl"), AWKWARD + texts
    script = assignments("setting", {"nested": {"texts": texts}})
    script += (
        'foreach text [dict get $setting(nested) texts] {puts "= [lmap c [split $text {}] {scan $c %c}]"}'
    )
    (folder / "run.tcl").write_text(script)
    lines = find_openroad().run("-no_init", "-no_splash", "-exit", "run.tcl", cwd=folder).stdout.splitlines()
    assert ["".join(chr(int(c)) for c in line[1:].split()) for line in lines if line[:1] == "="] == texts


def test_track_use_by_hand(tmp_path):
    # Three by two tiles of 10 um, with 4 horizontal and 2 vertical tracks each.
    routes = [
        "a",
        "(",
        "5 5 m1 25 5 m1",
        "25 5 m1 25 5 m2",
        "25 15 m2 25 5 m2",
        ")",
        "b",
        "(",
        "15 5 m1 5 5 m1",
        ")",
    ]
    (tmp_path / "routes.txt").write_text("\n".join(routes))
    router = {"tile_um": 10, "horizontal_tracks": 24, "vertical_tracks": 12}
    export = {"die_width_um": 34, "die_height_um": 20, "units_per_um": 1}
    assert track_use(tmp_path / "routes.txt", router, export) == [[0.5, 0.25, 0.5], [0, 0, 0]]

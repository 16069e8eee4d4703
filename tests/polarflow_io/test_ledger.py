import pytest

from polarflow_io.errors import InputError
from polarflow_io.ledger import Ledger


@pytest.mark.parametrize(
    "released",
    ['{"version": 1, "finished": true, "files": ["a.csv"]}', '{"schema": 1, "files": ["a.csv"]}'],
    ids=["run", "report"],
)
def test_each_released_ledger_still_tells_our_files_from_others(tmp_path, released):
    for name, text in {"ledger": released, "a.csv": "old", "b.csv": "theirs"}.items():
        (tmp_path / name).write_text(text)
    ledger = Ledger(tmp_path / "ledger")
    with pytest.raises(InputError, match=r"b\.csv is in the way"):
        ledger.write({"a.csv": "new", "b.csv": "new"})
    assert (tmp_path / "a.csv").read_text() == "old"
    ledger.write({"a.csv": "new", "sub/c.csv": "new"})
    Ledger(tmp_path / "ledger").remove(["a.csv", "b.csv", "sub/c.csv"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b.csv", "ledger"]


def test_a_link_to_nowhere_is_in_the_way(tmp_path):
    (tmp_path / "a.csv").symlink_to("nowhere")
    with pytest.raises(InputError, match="in the way"):
        Ledger(tmp_path / "ledger").reserve(["a.csv"])

import pytest

from flow.config import load_design


@pytest.fixture
def load(tmp_path):
    def load(*overrides, text="name: little\ncode: {n: 8, k: 4}\n", **options):
        (tmp_path / "design.yaml").write_text(text)
        return load_design(tmp_path / "design.yaml", overrides, **options)

    return load

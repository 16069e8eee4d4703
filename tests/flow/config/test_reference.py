from pydantic import BaseModel

from flow.config.reference import page, rows


def test_the_reference_page_is_made_from_the_models(repository):
    written = (repository / "docs/configuration.md").read_text(encoding="utf-8")
    assert written == page(), "run: python -m flow.config.reference > docs/configuration.md"


def test_every_key_has_a_meaning():
    assert [line for line in page().splitlines() if line.endswith("|  |")] == []


def test_a_key_is_found_in_lists_and_mappings_and_shows_that_it_lacks_a_meaning():
    class Inner(BaseModel):
        size: int

    class Outer(BaseModel):
        listed: tuple[Inner, ...]
        named: dict[str, Inner]

    assert [(row[0], row[-1]) for row in rows(Outer)] == [
        (key, "") for key in ("`listed`", "`listed[].size`", "`named`", "`named.NAME.size`")
    ]

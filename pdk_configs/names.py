"""The kinds of name that a PDK description holds."""

import re
from typing import Annotated

from pydantic import AfterValidator


def _matching(pattern: str, rule: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"must {rule}, got {text!r}")
        return text

    return AfterValidator(check)


# These go into Yosys commands, netlists and step names, none of which can quote arbitrary text.
Name = Annotated[
    str, _matching(r"[A-Za-z_][A-Za-z0-9_]*", "be letters, digits and _, not starting with a digit")
]
Glob = Annotated[str, _matching(r"[A-Za-z0-9_*?]+", "be a cell name, with * or ? as wildcards")]
Label = Annotated[
    str, _matching(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}", "be up to 64 letters, digits, _, . and -")
]
GdsLayer = Annotated[str, _matching(r"[0-9]{1,5}/[0-9]{1,5}", "be a GDS layer and datatype, such as 68/20")]

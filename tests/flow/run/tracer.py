"""Copied as `sitecustomize.py`: each Python that a step starts lists the files that it opens, in its node."""

import os
import re
import sys

_node = re.match(r".*/job0/\w+/0|.*/work/design", os.getcwd())  # noqa: PTH109 (pathlib would be imported early)
if _node:
    _trace = os.open(f"{_node[0]}/opened.txt", os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    def _note(event, arguments):
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            os.write(_trace, os.fsencode(arguments[0]) + b"\n")

    sys.addaudithook(_note)

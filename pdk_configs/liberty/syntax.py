"""Liberty's grammar: nested groups of attributes."""

import re
from dataclasses import dataclass, field

from polarflow_io.errors import InputError


class LibertyError(InputError):
    """A Liberty file cannot be read, or lacks what was asked of it."""


@dataclass
class Group:
    """`kind (names) { ... }`, with its `name : value;` and `name (values);` attributes.

    `span` is where the group lies in its text, and `spans` where each of its `attributes` does.
    """

    kind: str
    names: list[str]
    attributes: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)
    groups: list["Group"] = field(default_factory=list)
    span: tuple[int, int] = (0, 0)
    spans: dict[str, tuple[int, int]] = field(default_factory=dict)

    def children(self, *kinds: str) -> list["Group"]:
        return [group for group in self.groups if group.kind in kinds]


_STATEMENT = re.compile(
    r"""(?:[\s;\\]|//[^\n]*)*+
    (?: (?P<close>\})
      | (?P<name>[\w.]++) [\s\\]*+
        (?: : [\s\\]*+ (?: "(?P<quoted>[^"]*+)" | (?P<bare>(?:(?!//)[^;\n}"])++) ) (?:\s*+;)?
          | \( (?P<arguments>(?:[^")]++|"[^"]*+")*+) \) [\s\\]*+ (?P<open>\{)? ) )""",
    re.VERBOSE,
)
_ARGUMENT = re.compile(r'"([^"]*)"|([^\s,"\\]+)')
_COMMENT = re.compile(r"/\*.*?\*/|//(?<=[\s;{}]//)[^\n\"]*$", re.DOTALL | re.MULTILINE)


def without_comments(text: str) -> str:
    """Drop the comments and keep the line numbers."""
    return _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n") or " ", text)


def parse_group(text: str, start: int = 0, stop: int | None = None) -> Group:
    """Parse the group at `start`. If `stop` is given, what the group holds from there on is left out."""
    stack: list[Group] = []
    at = start
    while match := _STATEMENT.match(text, at):
        name = match["name"]
        if stack and name and stop is not None and match.start("name") >= stop:
            return stack[0]
        if match["arguments"] is not None:
            values = [quoted or bare for quoted, bare in _ARGUMENT.findall(match["arguments"])]
            if match["open"]:
                group = Group(name, values, span=(match.start("name"), match.end()))
                if stack:
                    stack[-1].groups.append(group)
                stack.append(group)
            elif stack:
                stack[-1].lists[name] = values
            else:
                break
        elif not stack:
            break
        elif match["close"]:
            group = stack.pop()
            group.span = (group.span[0], match.end())
            if not stack:
                return group
        else:
            stack[-1].attributes[name] = (match["quoted"] or match["bare"] or "").strip()
            stack[-1].spans[name] = (match.start("name"), match.end())
        at = match.end()
    found = text[at : at + 400].lstrip("; \t\r\n")
    line = text.count("\n", 0, text.find(found, at)) + 1
    what = repr(found.splitlines()[0][:40]) if found else "the end of the file"
    raise ValueError(f"line {line}: expected a Liberty group or attribute, found {what}")

"""Prepares a Magic technology file that, like those of open_pdks, is published with macros in it."""

import re
from collections.abc import Iterable, Mapping

DIRECTIVE = re.compile(r"#(ifdef|ifndef|else|endif|define|undef|include|if|elif|elseif)\b(.*)")


def resolve(text: str, defines: Iterable[str], replacements: Mapping[str, str]) -> str:
    """Settle each #ifdef and replace whole words. Raises ValueError with the number of a line at fault."""
    defined, lines = set(defines), []
    taken: list[bool] = []  # for each open #ifdef, whether its present branch counts
    for number, line in enumerate(text.split("\n"), 1):
        if not (found := DIRECTIVE.match(line)):
            if all(taken):
                lines.append(re.sub(r"\w+", lambda word: replacements.get(word[0], word[0]), line))
            continue
        # sky130.tech also writes `#ifdef (METAL5)`, around the rules that read the upper metals.
        directive, name = found[1], found[2].strip().strip("()")
        if directive in ("else", "endif"):
            if not taken:
                raise ValueError(f"line {number}: #{directive} has no #ifdef")
            branch = taken.pop()
            taken += [not branch] if directive == "else" else []
        elif directive not in ("ifdef", "ifndef", "define", "undef") or not re.fullmatch(r"\w+", name):
            raise ValueError(f"line {number}: {line.strip()[:60]!r} is not supported")
        elif directive in ("ifdef", "ifndef"):
            taken.append((name in defined) == (directive == "ifdef"))
        elif all(taken):
            defined = defined | {name} if directive == "define" else defined - {name}
    if taken:
        raise ValueError("an #ifdef has no #endif")
    return "\n".join(lines)

"""A file of shocks, as the words of each scenario."""

import re

from ..holdings.stress.wording import titled
from .grid.decoding import decode

_NUMBERED = re.compile(r"#\d+\b")
_WITH_A_MOVE = re.compile(r"\d ?(%|bps?\b|basis|per ?cent)", re.IGNORECASE)


def scenarios_in(content: bytes) -> tuple[str, ...]:
    """The words of each scenario in a file. A title begins one, and so does an empty line.

    A line that begins with # is a comment, unless it heads the shocks below it, as "#2 Oil:" does.
    Raises `DataError` if the file is not text.
    """
    found: list[list[str]] = [[]]
    for line in (" ".join(line.split()) for line in decode(content)[0].splitlines()):
        if line.startswith("#") and not (line := _as_title(line, found[-1])):
            continue
        if not line or titled(line)[0]:
            found.append([])
        if line:
            found[-1].append(line.rstrip(",;"))
    scenarios = (", ".join(lines).replace(":, ", ": ", 1) for lines in found if lines)
    # A heading with no shock below it was a comment after all.
    return tuple(words for words in scenarios if words[:1] != "#" or _WITH_A_MOVE.search(words))


def _as_title(line: str, above: list[str]) -> str:
    """A line that begins with #, as a title, or "" for a comment. ``above`` is the scenario so far."""
    title, rest = titled(line)
    if _NUMBERED.match(line):
        return line if title else "" if _WITH_A_MOVE.search(line) else f"{line}:"
    is_within_a_title = bool(above and titled(above[0])[0]) and not above[0].startswith("#")
    return line if title and not rest and not is_within_a_title else ""

"""A file of shocks, as the words of each scenario."""

from ..holdings.stress.wording import titled
from .grid.decoding import decode


def scenarios_in(content: bytes) -> tuple[str, ...]:
    """The words of each scenario in a file. A title begins one, and so does an empty line.

    Raises `DataError` if the file is not text.
    """
    found: list[list[str]] = [[]]
    for line in (" ".join(line.split()) for line in decode(content)[0].splitlines()):
        if line.startswith("#"):
            continue
        if not line or titled(line)[0]:
            found.append([])
        if line:
            found[-1].append(line.rstrip(",;"))
    return tuple(", ".join(lines).replace(":, ", ": ", 1) for lines in found if lines)

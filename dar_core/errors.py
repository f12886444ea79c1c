"""The errors that bad input raises."""

from collections.abc import Sequence

_UNQUOTABLE = dict.fromkeys(map(ord, "“”`"), "'")


class DataError(ValueError):
    """The data or the settings cannot be used. The message names the cause and the way out."""


class ChoiceNeeded(DataError):
    """A file can be read in several ways: the argument ``option`` must be one of ``choices``."""

    def __init__(self, message: str, option: str = "", choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.option, self.choices = option, tuple(choices)


def quoted(text: object) -> str:
    """A user's text as it stands in a message: short, on one line, in quotes that it cannot close."""
    line = "".join(c if c.isprintable() else " " for c in str(text)[:81]).translate(_UNQUOTABLE)
    return f"“{line if len(line) <= 80 else line[:79] + '…'}”"


def listed(items: Sequence[str], most: int = 5, last: str = "and") -> str:
    """ "a, b and c", cut to "a, b and 7 more" where there are many."""
    shown = list(items) if len(items) <= most else [*items[:most], f"{len(items) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))

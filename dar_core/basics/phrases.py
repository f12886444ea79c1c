"""The small pieces from which the library's sentences are made."""

import os
import unicodedata
from collections.abc import Iterable, Sequence

_UNQUOTABLE = dict.fromkeys(map(ord, "“”`"), "'")


def quoted(text: object) -> str:
    """A user's text as it stands in a message: short, on one line, in quotes that it cannot close."""
    line = "".join(c if c.isprintable() else " " for c in str(text)[:81]).translate(_UNQUOTABLE)
    return f"“{line if len(line) <= 80 else line[:79] + '…'}”"


def legible(name: str) -> str:
    """A name that can be written to a file: bytes that are not UTF-8 are shown by their codes."""
    return os.fsencode(name).decode("utf-8", "backslashreplace")


def as_file_name(name: str) -> str:
    """Its words, joined by hyphens. Accents, and the vowel signs of Indian scripts, stay in them."""
    kept = (c if c.isalnum() or c == "_" or unicodedata.category(c)[0] == "M" else " " for c in name)
    return "-".join("".join(kept).split())


def listed(items: Sequence[str], most: int = 5, last: str = "and", total: int | None = None) -> str:
    """Join items as "a, b and c", or as "a, b and 7 more" where there are over ``most``.

    Where only the first of many items are given, ``total`` says how many there are.
    """
    shown = list(items[:most])
    if left_out := (len(items) if total is None else total) - len(shown):
        shown.append(f"{left_out:,} more")
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def level_name(level: float) -> str:
    return f"{100 * level:g}%"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def names(given: Iterable[object]) -> str:
    """Users' names in a sentence, each in quotation marks."""
    return listed([quoted(name) for name in given])
